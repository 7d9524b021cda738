using System.Collections.Concurrent;
using System.Diagnostics;

namespace Frames.Core.Files;

/// <summary>A table whose rows come from files, directly or through a cache.</summary>
internal interface ISnapshotSource
{
    IReadOnlyList<FileSnapshot> Snapshots { get; }
}

/// <summary>The files that some paths held at one moment. A write that has read them commits against this.</summary>
internal sealed class FileSnapshot
{
    private readonly Func<List<ListedFile>> _list;
    private readonly ConcurrentDictionary<string, bool> _outputs = [];

    /// <param name="paths">The paths or globs, normalized.</param>
    /// <param name="list">Lists them, now and again at a commit.</param>
    public FileSnapshot(IEnumerable<string> paths, Func<List<ListedFile>> list) =>
        (Paths, _list, Files) = ([.. paths], list, list());

    public IReadOnlyList<string> Paths { get; }

    public IReadOnlyList<ListedFile> Files { get; }

    /// <summary>When it was taken, by <see cref="Stopwatch"/>.</summary>
    public long Taken { get; } = Stopwatch.GetTimestamp();

    /// <summary>The files that its paths hold now.</summary>
    public List<FileEntry> Current()
    {
        try
        {
            return _list().ConvertAll(listed => listed.File);
        }
        catch (FramesException error) when (error.ErrorClass == "PATH_NOT_FOUND")
        {
            return [];
        }
    }

    public bool HasLostFiles() =>
        Files.Select(listed => listed.File.Path).Except(Current().Select(file => file.Path)).Any();

    /// <summary>Notes a write that was made from these files, by its id, or by its path if it is one file.</summary>
    public void AddOutput(string idOrPath) => _outputs[idOrPath] = true;

    public bool IsOutput(FileEntry file) =>
        _outputs.ContainsKey(file.Path) || (CommitMarkers.IdIn(file.Name) is { } id && _outputs.ContainsKey(id));
}
