using Frames.Core.Files.Remote;
using Frames.Core.IO;

namespace Frames.Core.Files;

/// <summary>A file or folder, as a listing found it.</summary>
internal sealed record FileEntry(FileStore Store, string Path, long Length, DateTime Modified, bool IsFolder = false)
{
    public string Name =>
        Path[(Path.TrimEnd('/').LastIndexOfAny(['/', System.IO.Path.DirectorySeparatorChar]) + 1)..].TrimEnd('/');

    public ReadableFile Open() => Store.Open(this);

    public Stream OpenStream(long offset = 0) => new FileRangeStream(Open(), offset, Length);
}

/// <summary>A place that holds files: the local disk, or a remote store that a path's scheme names.</summary>
internal abstract class FileStore
{
    public static FileStore For(string path, FramesConf conf) =>
        IsLocal(path) ? LocalFileStore.Instance : RemoteStores.Connect(SchemeOf(path)!, path, conf);

    public static bool IsLocal(string path) => SchemeOf(path) is null or "file";

    /// <summary>The absolute spelling of a path, with no separator at its end and no secret in it.</summary>
    public abstract string Normalize(string path);

    /// <summary>What is at a normalized path, or null if nothing is.</summary>
    public abstract FileEntry? Find(string path);

    /// <summary>The files and folders directly inside a folder.</summary>
    public abstract IEnumerable<FileEntry> List(string folder);

    public abstract ReadableFile Open(FileEntry file);

    /// <summary>Starts output that appears at a normalized path as a whole, when it is committed.</summary>
    public abstract PendingOutput BeginOutput(string path, OutputMode mode);

    private static string? SchemeOf(string path) =>
        path.IndexOf("://", StringComparison.Ordinal) is > 1 and var end && Uri.CheckSchemeName(path[..end])
            ? path[..end].ToLowerInvariant()
            : null;
}

/// <summary>An open file that is read by position.</summary>
internal abstract class ReadableFile : IDisposable
{
    /// <summary>Reads some bytes, and none only at the end of the file.</summary>
    public abstract int Read(Span<byte> buffer, long offset);

    public void ReadExactly(Span<byte> buffer, long offset)
    {
        for (int done = 0, read; done < buffer.Length; done += read)
        {
            if ((read = Read(buffer[done..], offset + done)) == 0)
            {
                throw new EndOfStreamException($"The file ends at byte {offset + done}, sooner than it should.");
            }
        }
    }

    public abstract void Dispose();
}

/// <summary>The bytes of a file between two offsets. It owns the file.</summary>
internal sealed class FileRangeStream(ReadableFile file, long start, long end) : SequentialStream
{
    private long _offset = start;

    public long Remaining => end - _offset;

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        var read = _offset < end ? file.Read(buffer[..(int)Math.Min(buffer.Length, end - _offset)], _offset) : 0;
        _offset += read;
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        base.Dispose(disposing);
    }
}
