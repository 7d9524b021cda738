using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;

namespace Frames.Core.IO;

/// <summary>
/// What precedes each frame's bytes, little-endian. The bytes are LZ4 if they are fewer than the original.
/// </summary>
internal readonly record struct FrameHeader(int StoredLength, int OriginalLength, ulong Checksum)
{
    public const int Size = 16;
    public const int MaxLength = (64 << 10) - Size;

    public static FrameHeader Of(ReadOnlySpan<byte> stored, int originalLength) =>
        new(stored.Length, originalLength, XxHash3.HashToUInt64(stored, seed: originalLength));
}

/// <summary>Cuts what is written into frames, compresses and checksums each, and hands it to a sink.</summary>
internal sealed class FrameOutputStream(Action<ReadOnlySpan<byte>> sink, bool compress) : SequentialStream
{
    private const int Capacity = FrameHeader.Size + FrameHeader.MaxLength;

    private byte[]? _buffer = ArrayPool<byte>.Shared.Rent(Capacity);
    private int _end = FrameHeader.Size;

    public override bool CanWrite => _buffer is not null;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        ObjectDisposedException.ThrowIf(_buffer is null, this);
        while (!buffer.IsEmpty)
        {
            var count = Math.Min(buffer.Length, Capacity - _end);
            buffer[..count].CopyTo(_buffer.AsSpan(_end));
            buffer = buffer[count..];
            _end += count;
            if (_end == Capacity)
            {
                Flush();
            }
        }
    }

    public override void WriteByte(byte value) => Write([value]);

    /// <summary>Ends the current frame, so that a reader can start or stop here.</summary>
    public override void Flush()
    {
        var length = _end - FrameHeader.Size;
        if (length == 0)
        {
            return;
        }

        _end = FrameHeader.Size;
        var packed = ArrayPool<byte>.Shared.Rent(Capacity);
        var packedLength = compress && length > 1
            ? LZ4Codec.Encode(_buffer.AsSpan(FrameHeader.Size, length), packed.AsSpan(FrameHeader.Size, length - 1))
            : -1;
        var frame = packedLength > 0
            ? packed.AsSpan(0, FrameHeader.Size + packedLength)
            : _buffer.AsSpan(0, FrameHeader.Size + length);
        MemoryMarshal.Write(frame, FrameHeader.Of(frame[FrameHeader.Size..], length));
        sink(frame);
        ArrayPool<byte>.Shared.Return(packed);
    }

    protected override void Dispose(bool disposing)
    {
        if (_buffer is not null)
        {
            Flush();
            ArrayPool<byte>.Shared.Return(_buffer);
            _buffer = null;
        }

        base.Dispose(disposing);
    }
}
