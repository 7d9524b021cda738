using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Numbers;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Text;

/// <summary>A growing buffer of UTF-8 text. A kernel keeps one and clears it for each row.</summary>
/// <remarks>
/// The buffer is an array, or else the free end of a block in an arena. Either way it has <c>_capacity</c> bytes, and
/// every write lies within them.
/// </remarks>
internal sealed unsafe class Utf8Builder
{
    /// <summary>The size of the longest string or binary value that a function builds.</summary>
    public const int MaxLength = 1 << 28;

    // A longer value grows in an array, since an arena would keep each block that it outgrew.
    private const int LargestBlock = 32 * 1024;

    private readonly Arena? _arena;
    private byte[]? _array;
    private byte* _inArena;
    private int _block = 64;
    private int _capacity;
    private int _length;

    public Utf8Builder() => (_array, _capacity) = (new byte[_block], _block);

    /// <summary>A builder that writes where <see cref="TakeView"/> can leave the text, for one batch.</summary>
    public Utf8Builder(Arena arena)
    {
        (_arena, _capacity) = (arena, _block);
        _inArena = arena.Allocate<byte>(_block);
    }

    /// <summary>The number of bytes written. Lowering it drops the last ones.</summary>
    public int Length
    {
        get => _length;
        set => _length = (uint)value <= (uint)_capacity ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    public Span<byte> Written => MemoryMarshal.CreateSpan(ref Start, _length);

    private ref byte Start
    {
        [MethodImpl(Hot.Inline)]
        get => ref _array is null ? ref *_inArena : ref MemoryMarshal.GetArrayDataReference(_array);
    }

    /// <summary>Refuses a value that would be longer than <see cref="MaxLength"/>.</summary>
    public static void CheckLength(long length)
    {
        if (length > MaxLength)
        {
            throw new FramesException("EXCEED_LIMIT_LENGTH", "The value would be longer than the limit of 256 MiB.");
        }
    }

    public Utf8Builder Clear()
    {
        _length = 0;
        return this;
    }

    /// <summary>The text as a string that lives in an arena. The builder is then empty.</summary>
    [MethodImpl(Hot.Inline)]
    public StringView TakeView(Arena arena)
    {
        var view = _array is null && arena == _arena ? StringView.Over(_inArena, _length) : Copy(arena);
        if (_array is null && !view.IsInline)
        {
            _inArena += _length;
            _capacity -= _length;
        }

        _length = 0;
        return view;
    }

    /// <summary>Adds <paramref name="count"/> bytes for the caller to fill.</summary>
    [MethodImpl(Hot.Inline)]
    public Span<byte> Extend(long count)
    {
        if ((ulong)count > (ulong)(_capacity - _length))
        {
            Grow(count);
        }

        var room = MemoryMarshal.CreateSpan(ref Unsafe.Add(ref Start, _length), (int)count);
        _length += (int)count;
        return room;
    }

    [MethodImpl(Hot.Inline)]
    public Utf8Builder Append(char ascii)
    {
        Extend(1)[0] = (byte)ascii;
        return this;
    }

    public Utf8Builder Append(char ascii, int count)
    {
        if (count > 0)
        {
            Extend(count).Fill((byte)ascii);
        }

        return this;
    }

    [MethodImpl(Hot.Inline)]
    public Utf8Builder Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Extend(bytes.Length));
        return this;
    }

    public Utf8Builder Append(ReadOnlySpan<char> text)
    {
        var start = _length;
        Ascii.FromUtf16(text, Extend(text.Length), out var done);
        if (done < text.Length)
        {
            _length = start + done;
            Encoding.UTF8.GetBytes(text[done..], Extend(Encoding.UTF8.GetByteCount(text[done..])));
        }

        return this;
    }

    public Utf8Builder Append(Rune rune)
    {
        rune.EncodeToUtf8(Extend(rune.Utf8SequenceLength));
        return this;
    }

    /// <summary>Puts so many copies of a character before the byte at an index.</summary>
    public Utf8Builder Insert(int index, char ascii, int count = 1)
    {
        if (count > 0)
        {
            Extend(count);
            Written[index..^count].CopyTo(Written[(index + count)..]);
            Written.Slice(index, count).Fill((byte)ascii);
        }

        return this;
    }

    /// <summary>Appends an integer, with leading zeros up to <paramref name="digits"/> digits.</summary>
    public Utf8Builder AppendNumber(long value, int digits = 1)
    {
        if (value < 0)
        {
            Append('-');
        }

        var size = unchecked((ulong)(value < 0 ? -value : value));
        Digits.Write(Extend(Math.Max(Digits.Count(size), digits)), size);
        return this;
    }

    /// <summary>
    /// Appends a point and a fraction of so many digits without its trailing zeros; nothing for zero.
    /// </summary>
    public Utf8Builder AppendFraction(long fraction, int digits)
    {
        if (fraction == 0)
        {
            return this;
        }

        for (; fraction % 10 == 0; fraction /= 10)
        {
            digits--;
        }

        return Append('.').AppendNumber(fraction, digits);
    }

    public override string ToString() => Utf8Text.Decode(Written);

    private StringView Copy(Arena arena) => arena.Copy(Written);

    private void Grow(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        CheckLength(_length + count);
        var written = Written;
        var needed = (int)(_length + count);
        if (_array is null && needed <= LargestBlock / 4)
        {
            _block = Math.Min(4 * Math.Max(_block, needed), LargestBlock);
            _inArena = _arena!.Allocate<byte>(_block);
            _capacity = _block;
        }
        else
        {
            _array = new byte[Math.Min(MaxLength, Math.Max(2L * _capacity, needed))];
            _capacity = _array.Length;
        }

        written.CopyTo(Written);
    }
}
