using System.Buffers;
using Frames.Core.Files;
using Microsoft.Win32.SafeHandles;

namespace Frames.Core.IO;

/// <summary>
/// An append-only file in the <see cref="ScratchSpace"/>, deleted on disposal. Many threads may append and read at
/// once.
/// </summary>
internal sealed class ScratchFile(ScratchSpace space, string path) : IDisposable
{
    private const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;

    private readonly Lock _lock = new();
    private SafeFileHandle? _writer = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, Sharing);
    private bool _disposed;

    public string Path => path;

    public long Length { get; private set; }

    /// <summary>Appends bytes, and returns the offset at which they start.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            space.Book(bytes.Length);
            try
            {
                RandomAccess.Write(
                    _writer ??= File.OpenHandle(path, FileMode.Open, FileAccess.Write, Sharing), bytes, Length);
            }
            catch (IOException cause)
            {
                space.Book(-bytes.Length);
                throw space.WriteError(cause.Message, cause);
            }

            Length += bytes.Length;
            return Length - bytes.Length;
        }
    }

    /// <summary>
    /// A stream that appends compressed frames. They are contiguous only if nobody else appends meanwhile.
    /// </summary>
    public FrameOutputStream OpenWrite() => new(frame => Append(frame), space.Compresses);

    /// <summary>A stream of what the frames in a range of the file hold.</summary>
    public FrameInputStream OpenRead(long offset, long length) => new(OpenRange(offset, length), length);

    /// <summary>Appends a range of this file to another, as it is.</summary>
    public void CopyTo(ScratchFile target, long offset, long length)
    {
        using var source = OpenRange(offset, length);
        var buffer = ArrayPool<byte>.Shared.Rent(128 << 10);
        for (var left = length; left > 0; left -= buffer.Length)
        {
            var part = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            source.ReadExactly(part);
            target.Append(part);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>
    /// Closes the handle until the next append, so that finished files do not use up the process's handles.
    /// </summary>
    public void Rest()
    {
        lock (_lock)
        {
            _writer?.Dispose();
            _writer = null;
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            if (!_disposed)
            {
                _disposed = true;
                _writer?.Dispose();
                space.Book(-Length);
                if (File.Exists(path))
                {
                    File.Delete(path);
                }
            }
        }
    }

    /// <summary>A range of the file as it is stored.</summary>
    public FileRangeStream OpenRange(long offset, long length) =>
        new(LocalFileStore.OpenPath(path), offset, offset + length);
}
