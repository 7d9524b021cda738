using System.Text;
using System.Text.Unicode;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Numbers;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>Bytes to and from text: hexadecimal, Base64 and character sets.</summary>
internal static class EncodingFunctions
{
    public static readonly Setting<bool> AnyCharset = Setting.Boolean(
        "spark.sql.legacy.javaCharsets",
        false,
        "Whether encode and decode take code pages too, and not only ASCII, Latin-1 and UTF.");

    public static readonly Setting<bool> ReplaceBadCharacters = Setting.Boolean(
        "spark.sql.legacy.codingErrorAction",
        false,
        "Whether encode and decode replace what they cannot convert, and do not fail.");

    public static readonly Setting<bool> ChunkBase64 = Setting.Boolean(
        "spark.sql.chunkBase64String.enabled", true, "Whether base64 breaks its result into lines of 76 characters.");

    public static Function[] Declare() =>
    [
        new("hex(expr bigint|binary|string) -> string",
            "A number or bytes in hexadecimal.",
            example: "hex(255)", result: "FF",
            call => call.Text((row, text) => call[0].Type is LongType
                ? BitFunctions.AppendInBase(text, (ulong)row.Long(0), 16)
                : text.Append(Convert.ToHexString(row.Bytes(0))))),

        new("unhex(str string) -> binary [boxed]",
            "The bytes of hexadecimal text, or null.",
            example: "unhex('4869')", result: "Hi",
            call => call.Boxed(row => FromHex(row.String(0)))),

        new("base64(bytes binary) -> string [boxed]",
            "Bytes in Base64.",
            example: "base64('Hi')", result: "SGk=",
            ToBase64),

        new("unbase64(str string) -> binary [boxed]",
            "The bytes of Base64 text. Other characters are skipped.",
            example: "unbase64('SGk=')", result: "Hi",
            call => call.Boxed(row =>
                FromBase64(row.String(0), strict: false) ?? throw Malformed(call, row, "base64"))),

        new("to_binary try_to_binary(str string, const format string?) -> binary [boxed]",
            "The bytes of text in hex (the default), base64 or utf-8.",
            example: "to_binary('SGk', 'base64')", result: "Hi",
            ToBinary),

        new("encode(str string, charset string) -> binary [boxed]",
            "Text as bytes in a character set.",
            example: "hex(encode('é', 'UTF-16BE'))", result: "00E9",
            call => Recode(call, (row, charset) => Encode(row.String(0), charset))),

        new("decode(bytes binary, charset string) -> string [boxed]",
            "Bytes in a character set as text.",
            example: "decode(X'E9', 'ISO-8859-1')", result: "é",
            call => Recode(call, (row, charset) => Decode(row.Bytes(0), charset))),

        new("decode(expr any, search any, result any, others any...)",
            "The result after the first search value that equals the first argument, null included; or else a last, "
            + "odd argument.",
            example: "decode(2, 1, 'one', 2, 'two', 'many')", result: "two",
            Translate),

        new("is_valid_utf8(str string) -> boolean",
            "Whether a string's bytes are UTF-8.",
            example: "is_valid_utf8(X'C3')", result: "false",
            call => call.Value(row => Utf8.IsValid(row.Bytes(0)))),

        new("make_valid_utf8(str string) -> str",
            "A string with U+FFFD for each sequence that is not UTF-8.",
            example: "hex(make_valid_utf8(X'C3'))", result: "EFBFBD",
            call => call.Text((row, text) => text.AppendValid(row.Bytes(0)))),

        new("validate_utf8 try_validate_utf8(str string) -> str",
            "A string, if its bytes are UTF-8.",
            example: "try_validate_utf8(X'C3')", result: "NULL",
            call => call.Text((row, text) => Utf8.IsValid(row.Bytes(0))
                ? text.Append(row.Bytes(0))
                : call.Reject<Utf8Builder>("INVALID_UTF8_STRING", "was given bytes that are not UTF-8"))),
    ];

    /// <summary>The bytes of hexadecimal digits, or null. An odd number of digits has a zero put in front.</summary>
    public static byte[]? FromHex(string text) =>
        text.All(char.IsAsciiHexDigit) ? Convert.FromHexString(text.Length % 2 == 0 ? text : "0" + text) : null;

    private static Expression Translate(FunctionCall call)
    {
        var searches = Enumerable.Range(0, (call.Count - 1) / 2).Select(pair => 2 * pair + 1).ToSeq();
        return call.Context.Case(
            searches.Map(i => call.Context.Compare(ComparisonKind.NullSafeEqual, call[0], call[i])),
            searches.Map(i => call[i + 1]),
            otherwise: call.Count % 2 == 0 ? call.Arguments[^1] : null);
    }

    private static FramesException Malformed(FunctionCall call, Row row, string format) =>
        call.Error("CONVERSION_INVALID_INPUT", $"cannot read '{row.String(0)}' as {format}");

    private static byte[]? FromBase64(string text, bool strict)
    {
        static bool IsDigit(char next) => char.IsAsciiLetterOrDigit(next) || next is '+' or '/';
        var kept =
            string.Concat(text.Where(next => IsDigit(next) || next == '=' || (strict && !char.IsWhiteSpace(next))));
        var digits = kept.TrimEnd('=');
        var padded = digits.PadRight((digits.Length + 3) / 4 * 4, '=');
        var valid = digits.All(IsDigit) && digits.Length % 4 != 1
            && (!strict || kept == digits
                || (kept == padded && text.TrimEnd().EndsWith(padded[digits.Length..], StringComparison.Ordinal)));
        return valid ? Convert.FromBase64String(padded) : null;
    }

    private static Call ToBase64(FunctionCall call)
    {
        var options = call.Context.Conf.Get(ChunkBase64)
            ? Base64FormattingOptions.InsertLineBreaks
            : Base64FormattingOptions.None;
        return call.Text((row, text) => text.Append(Convert.ToBase64String(row.Bytes(0), options)));
    }

    private static Call ToBinary(FunctionCall call)
    {
        var format = call.Count == 1 ? "hex" : ((string?)call.Constant(1))?.ToLowerInvariant();
        Func<Row, byte[]?> read = format switch
        {
            "hex" => row => FromHex(row.String(0)),
            "base64" => row => FromBase64(row.String(0), strict: true),
            "utf-8" or "utf8" => row => row.Bytes(0).ToArray(),
            _ when format is null || call.IsTry => _ => null,
            _ => throw call.Mismatch($"needs hex, base64 or utf-8 as its format, not '{format}'", "INVALID_ARG_VALUE"),
        };
        return call.Boxed(row => read(row) ?? (call.IsTry ? null : throw Malformed(call, row, format!)));
    }

    private static byte[] Encode(string text, Encoding charset) =>
        text == "" ? [] : [.. charset.Preamble, .. charset.GetBytes(text)];

    private static string Decode(ReadOnlySpan<byte> bytes, Encoding charset) =>
        charset.Preamble.IsEmpty ? charset.GetString(bytes)
            : bytes is [0xFF, 0xFE, ..]
                ? Encoding.GetEncoding("utf-16le", charset.EncoderFallback, charset.DecoderFallback)
                    .GetString(bytes[2..])
                : charset.GetString(bytes[(bytes.StartsWith(charset.Preamble) ? 2 : 0)..]);

    private static Call Recode(FunctionCall call, Func<Row, Encoding, object> convert)
    {
        var charsets = new Compiled<Encoding>(1, name => Charset(name, call));
        return call.Boxed(row =>
        {
            try
            {
                return convert(row, charsets[row]);
            }
            catch (Exception cause) when (cause is EncoderFallbackException or DecoderFallbackException)
            {
                throw call.Error(
                    "MALFORMED_CHARACTER_CODING", $"met a character or byte that {row.String(1)} does not have");
            }
        });
    }

    /// <summary>The encoding of a name. Only plain UTF-16 has a byte order mark.</summary>
    private static Encoding Charset(string name, FunctionCall call)
    {
        var known = name.ToUpperInvariant() switch
        {
            "US-ASCII" => Encoding.ASCII,
            "ISO-8859-1" => Encoding.Latin1,
            "UTF-8" => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            "UTF-16" or "UTF-16BE" =>
                new UnicodeEncoding(bigEndian: true, byteOrderMark: name.Length == "UTF-16".Length),
            "UTF-16LE" => new UnicodeEncoding(bigEndian: false, byteOrderMark: false),
            "UTF-32" => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            _ => call.Context.Conf.Get(AnyCharset) ? CodePagesEncodingProvider.Instance.GetEncoding(name) : null,
        };
        var charset = (Encoding?)known?.Clone() ?? throw call.InvalidValue(
            "CHARSET", $"takes US-ASCII, ISO-8859-1, UTF-8, UTF-16BE, UTF-16LE, UTF-16 or UTF-32, not '{name}'");
        var replaces = call.Context.Conf.Get(ReplaceBadCharacters);
        charset.EncoderFallback = replaces ? EncoderFallback.ReplacementFallback : EncoderFallback.ExceptionFallback;
        charset.DecoderFallback = replaces
            ? new DecoderReplacementFallback("\uFFFD")
            : DecoderFallback.ExceptionFallback;
        return charset;
    }
}
