using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Frames.Core.Serialization;

/// <summary>Reads what a <see cref="ByteWriter"/> wrote, from a stream that it owns.</summary>
internal sealed class ByteReader(Stream stream) : IDisposable
{
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(16 << 10);
    private int _start;
    private int _end;

    public bool IsAtEnd => _start == _end && !TryFill(1);

    /// <summary>How many bytes have been read.</summary>
    public long Position => Buffered - (_end - _start);

    private long Buffered { get; set; }

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(ReadBytes(Unsafe.SizeOf<T>()));

    /// <summary>The next bytes, valid until the next read.</summary>
    public ReadOnlySpan<byte> ReadBytes(int count)
    {
        if (count < 0 || (_end - _start < count && !TryFill(count)))
        {
            throw new InvalidDataException("The data ends in the middle of a record.");
        }

        _start += count;
        return _buffer.AsSpan(_start - count, count);
    }

    public ulong ReadVarint()
    {
        ulong value = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = Read<byte>();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }

    public int ReadCount() => checked((int)ReadVarint());

    public string? ReadString() => ReadVarint() switch
    {
        0 => null,
        var header when header % 2 == 1 => Encoding.UTF8.GetString(ReadBytes(checked((int)(header / 2)))),
        var header => new string(MemoryMarshal.Cast<byte, char>(ReadBytes(checked((int)(header / 2))))),
    };

    public void Dispose()
    {
        if (_buffer.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
            (_buffer, _start, _end) = ([], 0, 0);
            stream.Dispose();
        }
    }

    // The buffer grows only as bytes really arrive, so a damaged length cannot cause a huge allocation.
    private bool TryFill(int count)
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        while (_end < count)
        {
            if (_end == _buffer.Length)
            {
                var larger = ArrayPool<byte>.Shared.Rent((int)Math.Min(2L * _end, count));
                _buffer.CopyTo(larger, 0);
                ArrayPool<byte>.Shared.Return(_buffer);
                _buffer = larger;
            }

            var read = stream.Read(_buffer.AsSpan(_end));
            if (read == 0)
            {
                return false;
            }

            _end += read;
            Buffered += read;
        }

        return true;
    }
}
