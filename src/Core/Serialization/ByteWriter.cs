using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace Frames.Core.Serialization;

/// <summary>A growing buffer into which serializers write. Numbers are little-endian, and counts are varints.</summary>
internal sealed class ByteWriter : IBufferWriter<byte>
{
    private byte[] _buffer = new byte[256];

    public int Length { get; private set; }

    public Span<byte> Written => _buffer.AsSpan(0, Length);

    public void Clear() => Length = 0;

    /// <summary>Moves what has been written to a stream.</summary>
    public void DrainTo(Stream stream)
    {
        stream.Write(Written);
        Length = 0;
    }

    public void Write<T>(T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(GetSpan(Unsafe.SizeOf<T>()), value);
        Length += Unsafe.SizeOf<T>();
    }

    public void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(GetSpan(bytes.Length));
        Length += bytes.Length;
    }

    public void WriteVarint(ulong value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            Write((byte)(value | 0x80));
        }

        Write((byte)value);
    }

    /// <summary>Writes UTF-8, or UTF-16 for a string with a lone surrogate, which UTF-8 cannot hold.</summary>
    public void WriteString(string? text)
    {
        if (text is null)
        {
            WriteVarint(0);
            return;
        }

        var start = Length;
        var size = System.Text.Encoding.UTF8.GetByteCount(text);
        WriteVarint(2 * (ulong)size + 1);
        if (Utf8.FromUtf16(text, GetSpan(size), out _, out _, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            Length += size;
            return;
        }

        Length = start;
        WriteVarint(4 * (ulong)text.Length);
        WriteBytes(MemoryMarshal.AsBytes(text.AsSpan()));
    }

    public void Advance(int count) => Length += count;

    public Span<byte> GetSpan(int sizeHint = 0)
    {
        if (_buffer.Length - Length <= sizeHint)
        {
            Grow(sizeHint);
        }

        return _buffer.AsSpan(Length);
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        GetSpan(sizeHint);
        return _buffer.AsMemory(Length);
    }

    private void Grow(int more)
    {
        if (Length + (long)more >= Array.MaxLength)
        {
            throw new FramesException("RECORD_TOO_LARGE", "A single record takes more than 2 GB when it is written.");
        }

        Array.Resize(ref _buffer, (int)Math.Clamp(2L * _buffer.Length, Length + more + 1, Array.MaxLength));
    }
}
