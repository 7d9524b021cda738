using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Text;

/// <summary>
/// Strings by characters (code points), on their UTF-8 bytes. As in Spark, the first byte of a character gives its
/// length, so invalid text is cut somewhere but never fails.
/// </summary>
internal static class Characters
{
    // Up to this length, the library's vector loops cost more to enter than they save.
    private const int ShortText = 32;

    /// <summary>The number of bytes in the first character of a text that is not empty.</summary>
    public static int FirstCharLength(ReadOnlySpan<byte> text) =>
        Math.Min(text[0] switch { < 0xC2 or > 0xF4 => 1, < 0xE0 => 2, < 0xF0 => 3, _ => 4 }, text.Length);

    /// <summary>The number of bytes in the last character of a text that is not empty.</summary>
    public static int LastCharLength(ReadOnlySpan<byte> text)
    {
        Rune.DecodeLastFromUtf8(text, out _, out var length);
        return length;
    }

    /// <summary>Reads the first character of a text that is not empty. A byte that is not UTF-8 is U+FFFD.</summary>
    public static Rune TakeRune(ref ReadOnlySpan<byte> text)
    {
        text = text[(Rune.DecodeFromUtf8(text, out var rune, out var length) == OperationStatus.Done ? length : 1)..];
        return rune;
    }

    /// <summary>Whether each byte is a character. Short texts are tested with no loop and no call.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsAscii(ReadOnlySpan<byte> text) => text.Length switch
    {
        > 32 => Ascii.IsValid(text),
        >= 16 => (Vector128.Create(text) | Vector128.Create(text[^16..])).ExtractMostSignificantBits() == 0,
        >= 8 => ((MemoryMarshal.Read<ulong>(text) | MemoryMarshal.Read<ulong>(text[^8..])) & 0x8080808080808080) == 0,
        >= 4 => ((MemoryMarshal.Read<uint>(text) | MemoryMarshal.Read<uint>(text[^4..])) & 0x80808080) == 0,
        _ => text.IsEmpty || (text[0] | text[text.Length >> 1] | text[^1]) < 0x80,
    };

    [MethodImpl(Hot.Inline)]
    public static int CountChars(ReadOnlySpan<byte> text) => IsAscii(text) ? text.Length : CountOneByOne(text);

    /// <summary>The number of bytes in the first so many characters, or in all of them if there are fewer.</summary>
    public static int LengthOfChars(ReadOnlySpan<byte> text, long chars)
    {
        var length = 0;
        for (; chars > 0 && length < text.Length; chars--)
        {
            length += text[length] < 0x80 ? 1 : FirstCharLength(text[length..]);
        }

        return length;
    }

    /// <summary>The same, where a character above U+FFFF counts as two, as it does in Java's strings.</summary>
    public static int LengthOfUtf16(ReadOnlySpan<byte> text, int units)
    {
        var length = 0;
        for (; units > 0 && length < text.Length; length += FirstCharLength(text[length..]))
        {
            units -= FirstCharLength(text[length..]) == 4 ? 2 : 1;
        }

        return length;
    }

    /// <summary>The index of the first match of some bytes, or -1.</summary>
    [MethodImpl(Hot.Inline)]
    public static int IndexOf(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part)
    {
        if (text.Length is < 8 or > ShortText || part.IsEmpty)
        {
            return part is [var only] ? text.IndexOf(only) : text.IndexOf(part);
        }

        var starts = (ulong)PlacesOf(text, part[0]);
        starts &= part.Length <= text.Length ? PlacesOf(text, part[^1]) >> (part.Length - 1) : 0;
        for (; starts != 0; starts &= starts - 1)
        {
            var start = BitOperations.TrailingZeroCount(starts);
            if (part.Length <= 2 || text[start..].StartsWith(part))
            {
                return start;
            }
        }

        return -1;
    }

    /// <summary>
    /// The bytes of SQL's substring: the position counts from 1, or back from the end if it is negative.
    /// </summary>
    public static (int Start, int Length) Substring(ReadOnlySpan<byte> text, int position, int count, bool byBytes)
    {
        long first = position > 0 ? position - 1
            : position == 0 ? 0
            : (byBytes ? text.Length : CountChars(text)) + position;
        var end = Math.Clamp(first + count, 0, text.Length);
        first = Math.Clamp(first, 0, end);
        if (byBytes || IsAscii(text[..(int)end]))
        {
            return ((int)first, (int)(end - first));
        }

        var start = LengthOfChars(text, first);
        return (start, LengthOfChars(text[start..], end - first));
    }

    public static Utf8Builder AppendUpper(this Utf8Builder result, ReadOnlySpan<byte> text)
    {
        var start = result.Length;
        var room = result.Extend(text.Length);
        if (text.Length <= ShortText && TryFlipCase(text, room, 'a'))
        {
            return result;
        }

        Ascii.ToUpper(text, room, out var done);
        result.Length = start + done;
        for (text = text[done..]; !text.IsEmpty; text = text[done..])
        {
            Rune.DecodeFromUtf8(text, out var rune, out done);
            _ = UpperExpansion(rune) is { } expansion
                ? result.Append(expansion)
                : result.Append(Rune.ToUpperInvariant(rune));
        }

        return result;
    }

    /// <summary>A keyword in upper case by Unicode's rules, under which a dotless i is an I too.</summary>
    public static string Upper(string text) => new Utf8Builder().AppendUpper(Encoding.UTF8.GetBytes(text)).ToString();

    public static Utf8Builder AppendLower(this Utf8Builder result, ReadOnlySpan<byte> text)
    {
        var start = result.Length;
        var room = result.Extend(text.Length);
        if (text.Length <= ShortText && TryFlipCase(text, room, 'A'))
        {
            return result;
        }

        Ascii.ToLower(text, room, out var done);
        result.Length = start + done;
        for (int i = done; i < text.Length; i += done)
        {
            Rune.DecodeFromUtf8(text[i..], out var rune, out done);
            _ = rune.Value switch
            {
                'İ' => result.Append("i\u0307"),
                'Σ' when EndsWord(text[..i], text[(i + done)..]) => result.Append("ς"),
                _ => result.Append(Rune.ToLowerInvariant(rune)),
            };
        }

        return result;
    }

    /// <summary>Copies text, with U+FFFD in the place of each invalid sequence.</summary>
    public static Utf8Builder AppendValid(this Utf8Builder result, ReadOnlySpan<byte> text)
    {
        for (int length; !text.IsEmpty; text = text[length..])
        {
            Rune.DecodeFromUtf8(text, out var rune, out length);
            result.Append(rune);
        }

        return result;
    }

    /// <summary>A bit for each place of a byte in a text of 8 to 32 bytes, from two loads that overlap.</summary>
    [MethodImpl(Hot.Inline)]
    private static uint PlacesOf(ReadOnlySpan<byte> text, byte value)
    {
        var wanted = Vector128.Create(value);
        if (text.Length >= 16)
        {
            return Vector128.Equals(Vector128.Create(text), wanted).ExtractMostSignificantBits()
                | Vector128.Equals(Vector128.Create(text[^16..]), wanted).ExtractMostSignificantBits()
                    << (text.Length - 16);
        }

        var ends = Vector128.Create(MemoryMarshal.Read<ulong>(text), MemoryMarshal.Read<ulong>(text[^8..]));
        var places = Vector128.Equals(ends.AsByte(), wanted).ExtractMostSignificantBits();
        return (places & 0xFF) | (places >> 8 << (text.Length - 8));
    }

    private static int CountOneByOne(ReadOnlySpan<byte> text)
    {
        var count = 0;
        for (; !text.IsEmpty; count++)
        {
            text = text[FirstCharLength(text)..];
        }

        return count;
    }

    /// <summary>
    /// Copies text of 8 bytes or more, with the other case for the 26 letters from one on. False unless it is ASCII.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private static bool TryFlipCase(ReadOnlySpan<byte> text, Span<byte> room, char first)
    {
        const ulong EachByte = 0x0101010101010101;
        var seen = text.Length < 8 ? ulong.MaxValue : 0;
        for (var next = 0; next < text.Length && text.Length >= 8; next += 8)
        {
            // The last word overlaps the one before it. A sum carries into a byte's top bit if that is past a bound.
            var start = Math.Min(next, text.Length - 8);
            var word = MemoryMarshal.Read<ulong>(text[start..]);
            var letters = (word + (0x80u - first) * EachByte) & ~(word + (0x80u - first - 26) * EachByte);
            MemoryMarshal.Write(room[start..], word ^ ((letters & 0x80 * EachByte) >> 2));
            seen |= word;
        }

        return (seen & 0x80 * EachByte) == 0;
    }

    private static bool EndsWord(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
        Rune.DecodeLastFromUtf8(before, out var previous, out _) == OperationStatus.Done && IsCased(previous)
        && !(Rune.DecodeFromUtf8(after, out var next, out _) == OperationStatus.Done && IsCased(next));

    private static bool IsCased(Rune rune) => Rune.GetUnicodeCategory(rune) <= UnicodeCategory.TitlecaseLetter;

    // The letters whose upper case .NET's one-to-one mapping does not give.
    private static string? UpperExpansion(Rune rune) => rune.Value switch
    {
        'ß' => "SS",
        'ı' => "I",
        'ſ' => "S",
        'ŉ' => "ʼN",
        'ǰ' => "J\u030C",
        'ΐ' => "Ι\u0308\u0301",
        'ΰ' => "Υ\u0308\u0301",
        'և' => "ԵՒ",
        'ﬀ' => "FF",
        'ﬁ' => "FI",
        'ﬂ' => "FL",
        'ﬃ' => "FFI",
        'ﬄ' => "FFL",
        'ﬅ' or 'ﬆ' => "ST",
        _ => null,
    };
}
