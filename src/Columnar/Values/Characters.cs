using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Values;

/// <summary>
/// Strings by characters (code points), on their UTF-8 bytes. As in Spark, the first byte of a character gives its
/// length, so invalid text is cut somewhere but never fails.
/// </summary>
internal static class Characters
{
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

    public static int CountChars(ReadOnlySpan<byte> text)
    {
        if (Ascii.IsValid(text))
        {
            return text.Length;
        }

        var count = 0;
        for (; !text.IsEmpty; count++)
        {
            text = text[FirstCharLength(text)..];
        }

        return count;
    }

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
    public static int IndexOf(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part) =>
        part is [var only] ? text.IndexOf(only) : text.IndexOf(part);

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
        if (byBytes || Ascii.IsValid(text[..(int)end]))
        {
            return ((int)first, (int)(end - first));
        }

        var start = LengthOfChars(text, first);
        return (start, LengthOfChars(text[start..], end - first));
    }

    public static Utf8Builder AppendUpper(this Utf8Builder result, ReadOnlySpan<byte> text)
    {
        var start = result.Length;
        Ascii.ToUpper(text, result.Extend(text.Length), out var done);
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
        Ascii.ToLower(text, result.Extend(text.Length), out var done);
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
