using System.Text;

namespace Frames.Columnar.Text;

/// <summary>Reads UTF-8 text from left to right. A <c>Take</c> or <c>Skip</c> that fails consumes nothing.</summary>
internal ref struct TextCursor(ReadOnlySpan<byte> text)
{
    public ReadOnlySpan<byte> Rest { get; set; } = text;

    public readonly bool AtEnd => Rest.IsEmpty;

    /// <summary>The next byte, or NUL at the end.</summary>
    public readonly char Next => Rest.IsEmpty ? '\0' : (char)Rest[0];

    /// <summary>Drops the white space and control characters at both ends, as every cast from a string does.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (text is [<= 32 or 127, ..])
        {
            text = text[1..];
        }

        while (text is [.., <= 32 or 127])
        {
            text = text[..^1];
        }

        return text;
    }

    public bool Skip(char ascii)
    {
        var found = !Rest.IsEmpty && Rest[0] == ascii;
        Rest = found ? Rest[1..] : Rest;
        return found;
    }

    /// <summary>Skips a word, whatever the case of its ASCII letters.</summary>
    public bool Skip(ReadOnlySpan<byte> word)
    {
        var found = Rest.StartsWith(word)
            || (Rest.Length >= word.Length && Ascii.EqualsIgnoreCase(Rest[..word.Length], word));
        Rest = found ? Rest[word.Length..] : Rest;
        return found;
    }

    /// <inheritdoc cref="Skip(ReadOnlySpan{byte})"/>
    public bool Skip(ReadOnlySpan<char> word)
    {
        var found = Rest.Length >= word.Length && Ascii.EqualsIgnoreCase(Rest[..word.Length], word);
        Rest = found ? Rest[word.Length..] : Rest;
        return found;
    }

    /// <summary>Skips white space, and says whether there was any.</summary>
    public bool SkipSpaces()
    {
        var before = Rest.Length;
        Rest = Rest.TrimStart(" \t\n\v\f\r"u8);
        return Rest.Length < before;
    }

    /// <summary>Skips a sign, if there is one, and returns -1 or 1.</summary>
    public int TakeSign() => !Skip('+') && Skip('-') ? -1 : 1;

    public readonly int CountDigits()
    {
        var count = 0;
        while (count < Rest.Length && char.IsAsciiDigit((char)Rest[count]))
        {
            count++;
        }

        return count;
    }

    /// <summary>Reads a whole run of digits, which must be from min to max (18 at most) long.</summary>
    public bool TakeDigits(int min, int max, out long value)
    {
        var count = CountDigits();
        var fits = count >= min && count <= max;
        value = fits ? TakeDigits(count) : 0;
        return fits;
    }

    /// <summary>Reads so many bytes, which the caller knows to be digits.</summary>
    public long TakeDigits(int count)
    {
        var value = 0L;
        foreach (var digit in Rest[..count])
        {
            value = value * 10 + digit - '0';
        }

        Rest = Rest[count..];
        return value;
    }

    /// <summary>Reads the digits after a point as a fraction of so many places, and drops the further ones.</summary>
    public long TakeFraction(int places)
    {
        var count = CountDigits();
        var value = 0L;
        for (var i = 0; i < places; i++)
        {
            value = value * 10 + (i < count ? Rest[i] - '0' : 0);
        }

        Rest = Rest[count..];
        return value;
    }
}
