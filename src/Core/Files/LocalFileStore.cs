using Microsoft.Win32.SafeHandles;

namespace Frames.Core.Files;

/// <summary>The files of this machine.</summary>
internal sealed class LocalFileStore : FileStore
{
    public static LocalFileStore Instance { get; } = new();

    public override string Normalize(string path)
    {
        if (path.Length == 0 || path.Contains('\0'))
        {
            throw new FramesException("INVALID_PATH", $"'{path.Replace('\0', '?')}' is not a path.");
        }

        var isUri = path.StartsWith("file:/", StringComparison.OrdinalIgnoreCase);
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(isUri ? PathOfUri(path) : path));
    }

    // While an overwrite swaps its folders, or after one was killed doing so, the old data is under another name.
    public override FileEntry? Find(string path) => At(path) ?? At(LocalOutput.DisplacedPath(path));

    public override IEnumerable<FileEntry> List(string folder) =>
        Directory.EnumerateFileSystemEntries(folder).Select(At).OfType<FileEntry>();

    public override ReadableFile Open(FileEntry file) => OpenPath(file.Path);

    public static ReadableFile OpenPath(string path) =>
        new LocalFile(File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));

    public override PendingOutput BeginOutput(string path, OutputMode mode) => new LocalOutput(path, mode);

    /// <summary>Hadoop writes <c>file:/tmp</c> for <c>file:///tmp</c>.</summary>
    private static string PathOfUri(string address)
    {
        var rest = address["file:".Length..].Replace("?", "%3F").Replace("#", "%23");
        return Uri.TryCreate(rest is ['/', '/', ..] ? $"file:{rest}" : $"file://{rest}", UriKind.Absolute, out var uri)
            ? uri.LocalPath
            : throw new FramesException("INVALID_PATH", $"'{address}' is not a path.");
    }

    private FileEntry? At(string path)
    {
        if (Directory.Exists(path))
        {
            return new FileEntry(this, path, 0, default, IsFolder: true);
        }

        var info = new FileInfo(path);
        var target =
            info.Exists && info.LinkTarget is not null ? info.ResolveLinkTarget(returnFinalTarget: true) : info;
        return target is FileInfo { Exists: true } file
            ? new FileEntry(this, path, file.Length, file.LastWriteTimeUtc)
            : null;
    }

    private sealed class LocalFile(SafeFileHandle handle) : ReadableFile
    {
        public override int Read(Span<byte> buffer, long offset) => RandomAccess.Read(handle, buffer, offset);

        public override void Dispose() => handle.Dispose();
    }
}
