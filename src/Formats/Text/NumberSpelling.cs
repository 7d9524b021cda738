namespace Frames.Formats.Text;

/// <summary>What a number looks like once its thousands separators are gone.</summary>
/// <param name="WholeDigits">The digits before the decimal mark.</param>
/// <param name="Scale">The digits after it, or -1 if there is no mark.</param>
/// <param name="HasExponent">Whether an exponent follows.</param>
/// <param name="Length">The length of its plain spelling.</param>
internal readonly record struct NumberShape(int WholeDigits, int Scale, bool HasExponent, int Length);

/// <summary>Reads numbers as people write them: with a decimal point or comma, and with thousands set apart.</summary>
internal static class NumberSpelling
{
    public const int MaxLength = 400;

    /// <summary>
    /// Writes a number's plain spelling, with a point and no grouping. Null if the text is not a number.
    /// </summary>
    /// <param name="text">Trimmed text.</param>
    /// <param name="mark">
    /// The decimal mark. The other of point and comma may group, as may spaces and apostrophes.
    /// </param>
    /// <param name="plain">Room for <see cref="MaxLength"/> bytes.</param>
    public static NumberShape? Normalize(ReadOnlySpan<byte> text, char mark, Span<byte> plain)
    {
        if (text.Length >= MaxLength)
        {
            return null;
        }

        // Accounts write -1.50 as (1.50) or 1.50-. Without a mark, such text is as likely a footnote or a range.
        var isDebit = text is [(byte)'(', _, .., (byte)')'] or [_, .., (byte)'-'] && text.ContainsAny(".,"u8);
        text = isDebit ? text[(text[^1] == ')' ? 1 : 0)..^1] : text;
        var length = 0;
        if (isDebit || Take(ref text, "-"u8) || Take(ref text, "−"u8))
        {
            plain[length++] = (byte)'-';
        }
        else
        {
            Take(ref text, "+"u8);
        }

        var start = length;
        var group = TakeDigits(ref text, plain, ref length);
        var separator = GroupSeparator(text, mark);
        if (!separator.IsEmpty && (group is 0 or > 3 || plain[start] == '0'))
        {
            return null;
        }

        while (!separator.IsEmpty && Take(ref text, separator))
        {
            // In India, all groups but the last have two digits.
            group = TakeDigits(ref text, plain, ref length);
            if (group != 3 && !(group == 2 && separator is [(byte)','] && text.StartsWith(separator)))
            {
                return null;
            }
        }

        var (whole, scale) = (length - start, -1);
        if (Take(ref text, [(byte)mark]))
        {
            plain[length++] = (byte)'.';
            scale = TakeDigits(ref text, plain, ref length);
        }

        var hasExponent = Take(ref text, "e"u8) || Take(ref text, "E"u8);
        if (hasExponent)
        {
            plain[length++] = (byte)'e';
            if (text is [(byte)'-' or (byte)'+', ..])
            {
                plain[length++] = text[0];
                text = text[1..];
            }
        }

        // An exponent that no double can have is more likely part of a code, such as 12E4567.
        return (hasExponent && TakeDigits(ref text, plain, ref length) is 0 or > 3) || !text.IsEmpty
            || whole + Math.Max(0, scale) == 0
            ? null
            : new NumberShape(whole, scale, hasExponent, length);
    }

    private static ReadOnlySpan<byte> GroupSeparator(ReadOnlySpan<byte> text, char mark) => text switch
    {
        [(byte)',' or (byte)'.' or (byte)' ' or (byte)'\'', ..] when text[0] != mark => text[..1],
        _ when text.StartsWith("\u00A0"u8) => text[..2],
        _ when text.StartsWith("\u202F"u8) || text.StartsWith("\u2009"u8) || text.StartsWith("’"u8) => text[..3],
        _ => [],
    };

    private static bool Take(ref ReadOnlySpan<byte> text, scoped ReadOnlySpan<byte> expected)
    {
        var found = text.StartsWith(expected);
        text = found ? text[expected.Length..] : text;
        return found;
    }

    private static int TakeDigits(ref ReadOnlySpan<byte> text, Span<byte> plain, ref int length)
    {
        var count = text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var other ? other : text.Length;
        text[..count].CopyTo(plain[length..]);
        text = text[count..];
        length += count;
        return count;
    }
}
