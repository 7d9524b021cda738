using System.Globalization;
using System.Text.RegularExpressions;
using Frames.Columnar.Values;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>The parts of URLs, and their percent encoding.</summary>
internal static class UrlFunctions
{
    private const string Label = "[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?";
    private const string Octet = "0*(?:25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])";

    // An authority whose host is no address or domain name is still valid, but has no parts.
    private const string Host =
        $@"(?:{Octet}\.){{3}}{Octet}|{Label}\.?|(?:{Label}\.)+(?=[A-Za-z]){Label}\.?|\[[0-9A-Fa-f:.]+(?:%\w+)?\]";

    private const string Anatomy =
        @"^(?:(?<PROTOCOL>[A-Za-z][A-Za-z0-9+.-]*):(?=[^#])|(?![^/?#]*:))"
        + $@"(?://(?!\z)(?<AUTHORITY>(?:(?<USERINFO>[^/?#@]*)@)?(?<HOST>{Host})"
        + @"(?::[0-9]*)?|[^/?#\[\]]*)(?=[/?#]|\z)|(?!//))"
        + @"(?<FILE>(?<PATH>[^?#\[\]]*|(?<=^[^:/]+:)[^/?#][^?#]*)(?:\?(?<QUERY>[^#]*))?)(?:#(?<REF>[^#]*))?\z";

    private const string Illegal = @"[\p{Cc}\p{Z}""<>\\^`{|}]|%(?![0-9A-Fa-f]{2}|\w+\])";

    public static Function[] Declare() =>
    [
        new("parse_url try_parse_url(url string, part string, key string?) -> string [boxed]",
            "The PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF of a URL, "
            + "or the value of a key in its QUERY.",
            example: "parse_url('https://example.com/find?q=frames', 'QUERY', 'q')", result: "frames",
            Parse),

        new("url_encode(str string) -> str [boxed]",
            "Text as a form encodes it in a URL.",
            example: "url_encode('a b/é')", result: "a+b%2F%C3%A9",
            call => call.Text(Encode)),

        new("url_decode try_url_decode(str string) -> str [boxed]",
            "The text that url_encode was given.",
            example: "url_decode('a+b%2F%C3%A9')", result: "a b/é",
            call => call.Text((row, text) => Decode(row.Bytes(0)) is { } bytes
                ? text.AppendValid(bytes.Written)
                : call.Reject<Utf8Builder>("CANNOT_DECODE_URL", $"finds a % without two digits in '{row[0]}'"))),
    ];

    private static Call Parse(FunctionCall call)
    {
        if (call.Count == 2)
        {
            return call.Boxed(row => Part(row, call));
        }

        // As in Spark, a key is a regular expression.
        var query = call.Boxed(row => row.String(1) == "QUERY" ? Part(row, call) : null);
        var pattern = call.Context.Call("concat", Literal.Of("(&|^)"), call[2], Literal.Of("=([^&]*)"));
        return PatternFunctions.Matching(call.With(query, pattern).Written(parts => parts[0]), (row, regex) =>
            regex.Regex.Match(row.String(0)).Groups[2] is { Success: true } value ? value.Value : null);
    }

    private static string? Part(Row row, FunctionCall call)
    {
        var (url, name) = (row.String(0), row.String(1));
        if (Regex.IsMatch(url, Illegal) || Regex.Match(url, Anatomy) is not { Success: true, Groups: var parts })
        {
            return call.Raises ? throw call.Error("INVALID_URL", $"cannot read '{url}' as a URL") : null;
        }

        // A URL such as mailto:a has no parts but its protocol and reference.
        var isOpaque = parts["PROTOCOL"].Success && !parts["AUTHORITY"].Success && !parts["PATH"].Value.StartsWith('/');
        var value = name.All(char.IsAsciiLetter) && parts[name].Success && (!isOpaque || name is "PROTOCOL" or "REF")
            ? parts[name].Value
            : null;
        return name == "AUTHORITY" && value == "" ? null : value;
    }

    private static Utf8Builder Encode(Row row, Utf8Builder text)
    {
        foreach (char next in row.Bytes(0))
        {
            if (char.IsAsciiLetterOrDigit(next) || next is '.' or '-' or '*' or '_' or ' ')
            {
                text.Append(next == ' ' ? '+' : next);
            }
            else
            {
                text.Append($"%{(int)next:X2}");
            }
        }

        return text;
    }

    private static Utf8Builder? Decode(ReadOnlySpan<byte> text)
    {
        var bytes = new Utf8Builder();
        for (; !text.IsEmpty; text = text[(text[0] == '%' ? 3 : 1)..])
        {
            var next = text[0] == '+' ? (byte)' ' : text[0];
            if (next == '%'
                && !(text.Length > 2 && byte.TryParse(text[1..3], NumberStyles.AllowHexSpecifier, null, out next)))
            {
                return null;
            }

            bytes.Append([next]);
        }

        return bytes;
    }
}
