using System.Diagnostics;
using System.Text;
using Frames.Core.IO;

namespace Frames.Core.Files.Remote;

/// <summary>Output to a store that cannot rename, made atomic by <see cref="CommitMarkers"/>.</summary>
internal sealed class RemoteOutput : PendingOutput
{
    private readonly ObjectStore _store;
    private readonly OutputMode _mode;
    private bool _isCommitted;

    public RemoteOutput(ObjectStore store, string path, OutputMode mode)
        : base(path)
    {
        (_store, _mode) = (store, mode);
        if (store.Find(path) is { IsFolder: false })
        {
            throw new IOException("It is a file, and a remote store is written to as a folder.");
        }

        Put(Marker, "");
    }

    private string Marker => $"{Target}/{CommitMarkers.Uncommitted}{Id}";

    public override Stream Create(OutputFile file) => file.Name.Length > 0
        ? new Spool(_store, $"{Target}/{file.Name}")
        : throw new FramesException(
            "UNSUPPORTED_FEATURE.REMOTE_SINGLE_FILE", "A remote store is written to as a folder, not as one file.");

    public override void Commit(IReadOnlyList<OutputFile> files)
    {
        var present = FilesUnder(Target).ToList();
        var winners = files.Select(file => $"{Target}/{file.Name}").Append(Marker).ToHashSet();
        DeleteAll(present.Where(file => IsOurs(file) && !winners.Contains(file.Path)));

        var folders = FoldersOf(files);
        var replaced = Committed(present).FindAll(file => _mode == OutputMode.Overwrite
            || (_mode == OutputMode.OverwriteFolders && folders.Contains(FolderOf(NameOf(file)))));
        var replaces = $"{Target}/{CommitMarkers.Replaces}{Id}";
        if (replaced.Count > 0)
        {
            Put(replaces, string.Join('\n', replaced.Select(NameOf)));
        }

        // If the answer to this deletion is lost, the write may have been committed, so nothing is removed from now on.
        _isCommitted = true;
        _store.Delete(Marker);
        if (replaced.Count > 0)
        {
            DeleteAll(replaced);
            _store.Delete(replaces);
        }

        Put($"{Target}/_SUCCESS", "");
    }

    public override void Dispose()
    {
        try
        {
            DeleteAll(_isCommitted ? [] : [.. FilesUnder(Target).Where(IsOurs)]);
        }
        catch (IOException error)
        {
            // The marker still hides what is left, and the error that ended the write matters more.
            Trace.TraceWarning($"The files of a failed write stay in {Target}. {error.Message}");
        }
    }

    private static bool Is(string marker, FileEntry file) => file.Name.StartsWith(marker, StringComparison.Ordinal);

    /// <summary>The files that belong to no write that is still under way.</summary>
    private static List<FileEntry> Committed(List<FileEntry> files)
    {
        var open = files.Where(file => Is(CommitMarkers.Uncommitted, file))
            .Select(marker => marker.Name[CommitMarkers.Uncommitted.Length..]).Where(id => id.Length > 0).ToList();
        return files.FindAll(file => !open.Exists(id => file.Name.Contains(id, StringComparison.Ordinal)));
    }

    private string NameOf(FileEntry file) => file.Path[(Target.Length + 1)..];

    private bool IsOurs(FileEntry file) => file.Name.Contains(Id, StringComparison.Ordinal);

    /// <summary>Deletes markers last, so that what they hide never shows.</summary>
    private void DeleteAll(IEnumerable<FileEntry> files)
    {
        foreach (var file in files.OrderBy(file =>
            (Is(CommitMarkers.Uncommitted, file), Is(CommitMarkers.Replaces, file))))
        {
            _store.Delete(file.Path);
        }
    }

    private IEnumerable<FileEntry> FilesUnder(string folder) =>
        _store.List(folder).SelectMany(entry => entry.IsFolder ? FilesUnder(entry.Path) : [entry]);

    private void Put(string path, string text)
    {
        using var content = new MemoryStream(Encoding.UTF8.GetBytes(text));
        _store.Upload(path, content);
    }

    /// <summary>
    /// Gathers a file on the local disk and uploads it when closed, so that the upload can be retried.
    /// </summary>
    private sealed class Spool(ObjectStore store, string path) : SequentialStream
    {
        private readonly FileStream _file = new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose);

        public override bool CanWrite => true;

        public override void Write(ReadOnlySpan<byte> buffer) => _file.Write(buffer);

        protected override void Dispose(bool disposing)
        {
            base.Dispose(disposing);
            if (disposing && _file.CanRead)
            {
                try
                {
                    store.Upload(path, _file);
                }
                finally
                {
                    _file.Dispose();
                }
            }
        }
    }
}
