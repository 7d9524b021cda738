using System.Buffers;
using System.Text.Unicode;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>The parts of URLs, and their percent encoding.</summary>
internal static class UrlFunctions
{
    private static readonly SearchValues<byte> Unreserved =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-*_"u8);

    private static ReadOnlySpan<byte> HexDigits => "0123456789ABCDEF"u8;

    public static Function[] Declare() =>
    [
        new("parse_url try_parse_url(url string, part string, key string?) -> string",
            "The PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF of a URL, "
            + "or the value of a key in its QUERY.",
            example: "parse_url('https://example.com/find?q=frames', 'QUERY', 'q')", result: "frames",
            Parse),

        new("url_encode(str string) -> str",
            "Text as a form encodes it in a URL.",
            example: "url_encode('a b/é')", result: "a+b%2F%C3%A9",
            call => call.Text(Encode)),

        new("url_decode try_url_decode(str string) -> str",
            "The text that url_encode was given.",
            example: "url_decode('a+b%2F%C3%A9')", result: "a b/é",
            call => call.Text((row, text) => Decode(row.Bytes(0), text)
                ?? call.Reject<Utf8Builder>("CANNOT_DECODE_URL", $"finds a % without two digits in '{row[0]}'"))),
    ];

    private static Call Parse(FunctionCall call)
    {
        var parts = new Compiled<UrlPart>(1, name =>
            name.All(char.IsAsciiLetterUpper) && Enum.TryParse(name, ignoreCase: true, out UrlPart part)
                ? part
                : UrlPart.None);
        if (call.Count == 2)
        {
            return call.Value(row => Part(row, parts[row], call));
        }

        // As in Spark, a key is a regular expression.
        var query = call.Value(row => parts[row] == UrlPart.Query ? Part(row, UrlPart.Query, call) : null);
        var pattern = call.Context.Call("concat", Literal.Of("(&|^)"), call[2], Literal.Of("=([^&]*)"));
        return PatternFunctions.Matching(call.With(query, pattern).Written(parts => parts[0]), patterns => input =>
            input.MapValues(row => PatternFunctions.Extract(row, patterns[row], 2, call)));
    }

    private static StringView? Part(Row row, UrlPart part, FunctionCall call) =>
        Urls.TryFind(row.Bytes(0), part, out var place)
            ? place is { } range ? StringView.Over(row.Bytes(0)[range]) : null
            : call.Fail<StringView>("INVALID_URL", $"cannot read '{row.String(0)}' as a URL");

    private static Utf8Builder Encode(Row row, Utf8Builder text)
    {
        var value = row.Bytes(0);
        for (var end = value.IndexOfAnyExcept(Unreserved); end >= 0; end = value.IndexOfAnyExcept(Unreserved))
        {
            var next = value[end];
            text.Append(value[..end]);
            _ = next == ' ' ? text.Append('+') : text.Append([(byte)'%', HexDigits[next >> 4], HexDigits[next & 15]]);
            value = value[(end + 1)..];
        }

        return text.Append(value);
    }

    private static Utf8Builder? Decode(ReadOnlySpan<byte> text, Utf8Builder result)
    {
        var room = result.Extend(text.Length);
        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            int next = text[i] == '+' ? ' ' : text[i];
            if (next == '%')
            {
                next = (i += 2) < text.Length ? HexValue(text[i - 1]) << 4 | HexValue(text[i]) : -1;
            }

            if (next < 0)
            {
                return null;
            }

            room[length++] = (byte)next;
        }

        result.Length = length;
        return Utf8.IsValid(result.Written) ? result : new Utf8Builder().AppendValid(result.Written);

        static int HexValue(byte digit) => char.IsAsciiHexDigit((char)digit) ? (digit & 15) + 9 * (digit >> 6) : -1;
    }
}
