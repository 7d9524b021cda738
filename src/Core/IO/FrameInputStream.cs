using System.Buffers;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;

namespace Frames.Core.IO;

/// <summary>
/// Reads what a <see cref="FrameOutputStream"/> wrote, from a stream of known length that it owns. Damage of any
/// kind gives an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class FrameInputStream(Stream source, long length) : SequentialStream
{
    /// <summary>For a source that reports by itself if it is cut short.</summary>
    public const long UnknownLength = long.MaxValue;

    private byte[]? _frame = ArrayPool<byte>.Shared.Rent(FrameHeader.MaxLength);
    private long _offset;
    private int _start;
    private int _end;

    public override bool CanRead => _frame is not null;

    public override int Read(Span<byte> buffer)
    {
        ObjectDisposedException.ThrowIf(_frame is null, this);
        var total = 0;
        while (total < buffer.Length && (_start < _end || NextFrame()))
        {
            var count = Math.Min(buffer.Length - total, _end - _start);
            _frame.AsSpan(_start, count).CopyTo(buffer[total..]);
            _start += count;
            total += count;
        }

        return total;
    }

    public override int ReadByte()
    {
        byte value = 0;
        return Read(new Span<byte>(ref value)) == 1 ? value : -1;
    }

    protected override void Dispose(bool disposing)
    {
        if (_frame is not null)
        {
            ArrayPool<byte>.Shared.Return(_frame);
            _frame = null;
            source.Dispose();
        }

        base.Dispose(disposing);
    }

    private bool NextFrame()
    {
        if (_offset == length)
        {
            return false;
        }

        Span<byte> headerBytes = stackalloc byte[FrameHeader.Size];
        if (length == UnknownLength)
        {
            if (source.Read(headerBytes[..1]) == 0)
            {
                return false;
            }

            Fill(headerBytes[1..]);
        }
        else
        {
            Fill(headerBytes);
        }

        var header = MemoryMarshal.Read<FrameHeader>(headerBytes);
        Require(header.StoredLength > 0 && header.StoredLength <= header.OriginalLength, "has an impossible length");
        Require(header.OriginalLength <= FrameHeader.MaxLength, "has an impossible length");

        var packed =
            header.StoredLength < header.OriginalLength ? ArrayPool<byte>.Shared.Rent(FrameHeader.MaxLength) : null;
        var stored = (packed ?? _frame).AsSpan(0, header.StoredLength);
        Fill(stored);
        Require(FrameHeader.Of(stored, header.OriginalLength) == header, "does not match its checksum");
        if (packed is not null)
        {
            Require(LZ4Codec.Decode(stored, _frame) == header.OriginalLength, "cannot be decompressed");
            ArrayPool<byte>.Shared.Return(packed);
        }

        (_start, _end) = (0, header.OriginalLength);
        return true;
    }

    private void Fill(Span<byte> target)
    {
        Require(target.Length <= length - _offset, "is cut short");
        Require(source.ReadAtLeast(target, target.Length, throwOnEndOfStream: false) == target.Length, "is cut short");
        _offset += target.Length;
    }

    private void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new InvalidDataException($"The block near byte {_offset} {problem}.");
        }
    }
}
