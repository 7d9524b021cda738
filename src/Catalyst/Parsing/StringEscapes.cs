using System.Globalization;
using System.Text;

namespace Frames.Catalyst.Parsing;

/// <summary>Decodes the escapes of a string literal.</summary>
internal static class StringEscapes
{
    /// <summary>The text between the quotes, decoded. A doubled quote is one quote or, if asked, nothing.</summary>
    public static string Decode(ReadOnlySpan<char> body, char quote, bool dropDoubledQuotes)
    {
        var text = new StringBuilder(body.Length);
        while (body.IndexOfAny('\\', quote) is var next and >= 0)
        {
            text.Append(body[..next]);
            var rest = body[(next + 1)..];
            var (decoded, length) = body[next] == quote ? (dropDoubledQuotes ? "" : quote.ToString(), 1) : Escape(rest);
            text.Append(decoded);
            body = rest[length..];
        }

        return text.Append(body).ToString();
    }

    private static (string Text, int Length) Escape(ReadOnlySpan<char> rest) => rest switch
    {
        ['u', ..] when Hex(rest, 4) is { } unit => (((char)unit).ToString(), 5),
        ['U', ..] when Hex(rest, 8) is { } point && Rune.IsValid(point) => (char.ConvertFromUtf32(point), 9),
        ['0' or '1', >= '0' and <= '7', >= '0' and <= '7', ..] =>
            (((char)Convert.ToInt32(rest[..3].ToString(), 8)).ToString(), 3),
        _ => (rest[0] switch
        {
            '0' => "\0",
            'b' => "\b",
            'n' => "\n",
            'r' => "\r",
            't' => "\t",
            'Z' => "\u001A",

            // These keep their backslash, so that LIKE sees it.
            '%' or '_' => $"\\{rest[0]}",
            var other => other.ToString(),
        }, 1),
    };

    private static int? Hex(ReadOnlySpan<char> rest, int digits) =>
        rest.Length > digits
            && int.TryParse(
                rest.Slice(1, digits), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
}
