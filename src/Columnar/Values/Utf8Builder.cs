using System.Globalization;
using System.Text;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Values;

/// <summary>A growing buffer of UTF-8 text. A kernel keeps one and clears it for each row.</summary>
internal sealed class Utf8Builder
{
    /// <summary>The size of the longest string or binary value that a function builds.</summary>
    public const int MaxLength = 1 << 28;

    private byte[] _bytes = new byte[64];

    /// <summary>The number of bytes written. Lowering it drops the last ones.</summary>
    public int Length { get; set; }

    public Span<byte> Written => _bytes.AsSpan(0, Length);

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
        Length = 0;
        return this;
    }

    /// <summary>Adds <paramref name="count"/> bytes for the caller to fill.</summary>
    public Span<byte> Extend(long count)
    {
        var room = Reserve(count)[..(int)count];
        Length += room.Length;
        return room;
    }

    public Utf8Builder Append(char ascii)
    {
        Extend(1)[0] = (byte)ascii;
        return this;
    }

    public Utf8Builder Append(char ascii, int count)
    {
        Extend(Math.Max(count, 0)).Fill((byte)ascii);
        return this;
    }

    public Utf8Builder Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Extend(bytes.Length));
        return this;
    }

    public Utf8Builder Append(ReadOnlySpan<char> text)
    {
        Encoding.UTF8.GetBytes(text, Extend(Encoding.UTF8.GetByteCount(text)));
        return this;
    }

    public Utf8Builder Append(Rune rune)
    {
        rune.EncodeToUtf8(Extend(rune.Utf8SequenceLength));
        return this;
    }

    /// <summary>Appends an integer, with leading zeros up to <paramref name="digits"/> digits.</summary>
    public Utf8Builder AppendNumber(long value, int digits = 1)
    {
        Span<byte> text = stackalloc byte[20];
        value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
        var sign = value < 0 ? 1 : 0;
        return length - sign >= digits
            ? Append(text[..length])
            : Append(text[..sign]).Append('0', digits - length + sign).Append(text[sign..length]);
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

    private Span<byte> Reserve(long count)
    {
        if (count > _bytes.Length - Length)
        {
            CheckLength(Length + count);
            Array.Resize(ref _bytes, (int)Math.Min(MaxLength, Math.Max(2L * _bytes.Length, Length + count)));
        }

        return _bytes.AsSpan(Length);
    }
}
