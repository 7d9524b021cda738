using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Frames.Columnar.Values;

/// <summary>What is not JSON, but may be read as if it were.</summary>
[Flags]
internal enum JsonForms
{
    None = 0,
    Comments = 1,
    SingleQuotes = 2,
    BareNames = 4,
    LeadingZeros = 8,

    /// <summary>NaN and the infinities.</summary>
    NonFinite = 16,

    /// <summary>A backslash before a character that needs none.</summary>
    AnyEscape = 32,

    /// <summary>Tabs, line ends and the like in a string, with no escape.</summary>
    ControlCharacters = 64,
}

/// <summary>
/// Rewrites the allowed <see cref="JsonForms"/> as JSON. Readers try it only on a text that their parser has refused,
/// so that valid JSON costs nothing more. Comments are left to the parser.
/// </summary>
internal static class LenientJson
{
    // A number that is not finite becomes a string. An escape that is not needed tells it from one that was a string.
    private const string NaN = "\"\\u004EaN\"";
    private const string Highest = "\"\\u0049nfinity\"";
    private const string Lowest = "\"\\u002DInfinity\"";

    private static readonly SearchValues<byte> Punctuation = SearchValues.Create("{}[]:,\"'/ \t\r\n"u8);

    /// <summary>Whether a string, as it is written, stands for a bare NaN or infinity.</summary>
    public static bool IsNonFinite(ReadOnlySpan<byte> raw) => raw is [_, (byte)'\\', ..]
        && (Ascii.Equals(raw, NaN) || Ascii.Equals(raw, Highest) || Ascii.Equals(raw, Lowest));

    /// <summary>A value's text, with NaN and the infinities bare again.</summary>
    public static string TextOf(JsonElement json) =>
        json.GetRawText().Replace(NaN, "NaN").Replace(Highest, "Infinity").Replace(Lowest, "-Infinity");

    public static ReadOnlySpan<byte> Mend(ReadOnlySpan<byte> text, JsonForms forms)
    {
        var result = new Utf8Builder();
        while (!text.IsEmpty)
        {
            var length = text[0] == '"' || (text[0] == '\'' && forms.HasFlag(JsonForms.SingleQuotes))
                ? CopyString(text, result, forms)
                : Punctuation.Contains(text[0]) ? CopyPunctuation(text, result)
                : CopyWord(text, result, forms);
            text = text[length..];
        }

        return result.Written;
    }

    private static int CopyPunctuation(ReadOnlySpan<byte> text, Utf8Builder result)
    {
        var end = text.StartsWith("//"u8) ? text.IndexOfAny("\r\n"u8)
            : !text.StartsWith("/*"u8) ? 1
            : text[2..].IndexOf("*/"u8) is >= 0 and var close ? close + 4
            : -1;
        var length = end < 0 ? text.Length : end;
        result.Append(text[..length]);
        return length;
    }

    private static int CopyWord(ReadOnlySpan<byte> text, Utf8Builder result, JsonForms forms)
    {
        var word = text[..(text.IndexOfAny(Punctuation) is var end and >= 0 ? end : text.Length)];
        if (text[word.Length..].TrimStart(" \t\r\n"u8) is [(byte)':', ..])
        {
            _ = forms.HasFlag(JsonForms.BareNames) && IsName(word)
                ? result.AppendJsonString(word)
                : result.Append(word);
        }
        else if (forms.HasFlag(JsonForms.NonFinite) && NonFiniteJson(word) is { } json)
        {
            result.Append(json);
        }
        else
        {
            var sign = word[0] == '-' ? 1 : 0;
            var digits = word[sign..];
            while (forms.HasFlag(JsonForms.LeadingZeros) && digits is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..])
            {
                digits = digits[1..];
            }

            result.Append(word[..sign]).Append(digits);
        }

        return word.Length;
    }

    private static bool IsName(ReadOnlySpan<byte> word) => Encoding.Latin1.GetString(word)
        .All(next => !char.IsAscii(next) || char.IsAsciiLetterOrDigit(next) || "_$@#*+-".Contains(next));

    private static string? NonFiniteJson(ReadOnlySpan<byte> word) =>
        word[^1] is not ((byte)'N' or (byte)'y' or (byte)'F') ? null : Encoding.Latin1.GetString(word) switch
        {
            "NaN" => NaN,
            "Infinity" or "+Infinity" or "+INF" => Highest,
            "-Infinity" or "-INF" => Lowest,
            _ => null,
        };

    private static int CopyString(ReadOnlySpan<byte> text, Utf8Builder result, JsonForms forms)
    {
        result.Append('"');
        for (var i = 1; i < text.Length; i++)
        {
            if (text[i] == text[0])
            {
                result.Append('"');
                return i + 1;
            }

            if (text[i..] is [(byte)'\\', var escaped, ..])
            {
                var standsForItself = !"bfnrtu"u8.Contains(escaped) && (forms.HasFlag(JsonForms.AnyEscape)
                    || (escaped == '\'' && forms.HasFlag(JsonForms.SingleQuotes)));
                _ = standsForItself ? result.AppendEscaped(escaped) : result.Append(text.Slice(i, 2));
                i++;
            }
            else
            {
                _ = text[i] >= ' ' || forms.HasFlag(JsonForms.ControlCharacters)
                    ? result.AppendEscaped(text[i])
                    : result.Append(text.Slice(i, 1));
            }
        }

        return text.Length;
    }
}
