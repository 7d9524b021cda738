using System.Diagnostics;

namespace Frames.Core.Files;

/// <summary>
/// What one statement has read, made when the statement starts. Its write is serial only if what it read of its own
/// target still holds when it commits.
/// </summary>
/// <remarks>
/// A snapshot from before the start is one that the user has kept, in a DataFrame or a cache. It is known to age, so
/// all that is asked of it is that the write removes no file which the user cannot have seen.
/// </remarks>
internal sealed class ReadSet
{
    public const string ConflictClass = "CONCURRENT_WRITE";

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly HashSet<FileSnapshot> _snapshots = [];

    public static FramesException Conflict(string target) => new(
        ConflictClass,
        $"Another write has changed {target} since this one read it. Nothing was written. Read it again and retry.");

    public void Add(IEnumerable<FileSnapshot> snapshots) => _snapshots.UnionWith(snapshots);

    /// <summary>Whether the statement itself listed a path of some kind.</summary>
    public bool HasListed(Func<string, bool> test) =>
        _snapshots.Any(snapshot => snapshot.Taken >= _started && snapshot.Paths.Any(test));

    /// <summary>Throws if a write to a path, which replaces some of its files, would not be serial.</summary>
    public void RequireCurrent(string target, FolderScope replaced)
    {
        foreach (var snapshot in _snapshots)
        {
            var isKept = snapshot.Taken < _started;
            if (!(isKept && replaced == FolderScope.Nothing)
                && snapshot.Paths.Select(path => SpellingIn(path, target)).OfType<string>().Distinct()
                    .Any(spelling => HasChanged(snapshot, spelling, isKept ? replaced : null)))
            {
                throw Conflict(target);
            }
        }
    }

    /// <inheritdoc cref="FileSnapshot.AddOutput"/>
    public void AddOutput(string idOrPath)
    {
        foreach (var snapshot in _snapshots)
        {
            snapshot.AddOutput(idOrPath);
        }
    }

    /// <summary>How the files of a path that was read spell the target, or null if none can lie in it.</summary>
    private static string? SpellingIn(string path, string target)
    {
        var root = FileListing.RootOf(path);
        return FileStore.IsWithin(path, target) || FileStore.IsWithin(target, root) ? target
            : !FileStore.IsLocal(path) || !FileStore.IsLocal(target) ? null
            : LocalFileStore.Resolve(root) == LocalFileStore.Resolve(target) ? root
            : null;
    }

    private static bool HasChanged(FileSnapshot snapshot, string target, FolderScope? replaced)
    {
        var before = snapshot.Files.Select(listed => listed.File).Where(IsInside).Select(KeyOf).ToHashSet();
        var now = snapshot.Current().FindAll(IsInside);
        return replaced is null
            ? !before.SetEquals(now.Select(KeyOf))
            : now.Exists(file =>
                !before.Contains(KeyOf(file)) && !snapshot.IsOutput(file) && replaced.Contains(file.NameIn(target)));

        bool IsInside(FileEntry file) => FileStore.IsWithin(file.Path, target);

        static (string, long, DateTime) KeyOf(FileEntry file) => (file.Path, file.Length, file.Modified);
    }
}
