using System.Buffers;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Numbers;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;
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

    // Text of up to so many characters is recoded on the stack.
    private const int ShortText = 256;

    public static Function[] Declare() =>
    [
        new("hex(expr bigint|binary|string) -> string",
            "A number or bytes in hexadecimal.",
            example: "hex(255)", result: "FF",
            call => call[0].Type is LongType
                ? call.Text((row, text) => BitFunctions.AppendInBase(text, (ulong)row.Long(0), 16))
                : call.Text(ToHex)),

        new("unhex(str string) -> binary",
            "The bytes of hexadecimal text, or null.",
            example: "unhex('4869')", result: "Hi",
            call => call.Text((row, bytes) => FromHex(row.Bytes(0), bytes))),

        new("base64(bytes binary) -> string",
            "Bytes in Base64.",
            example: "base64('Hi')", result: "SGk=",
            ToBase64),

        new("unbase64(str string) -> binary",
            "The bytes of Base64 text. Other characters are skipped.",
            example: "unbase64('SGk=')", result: "Hi",
            call => call.Text((row, bytes) =>
                FromBase64(row.Bytes(0), bytes, strict: false) ?? throw Malformed(call, row, "base64"))),

        new("to_binary try_to_binary(str string, const format string?) -> binary",
            "The bytes of text in hex (the default), base64 or utf-8.",
            example: "to_binary('SGk', 'base64')", result: "Hi",
            ToBinary),

        new("encode(str string, charset string) -> binary",
            "Text as bytes in a character set.",
            example: "hex(encode('é', 'UTF-16BE'))", result: "00E9",
            call => Recode(call, Encode)),

        new("decode(bytes binary, charset string) -> string",
            "Bytes in a character set as text.",
            example: "decode(X'E9', 'ISO-8859-1')", result: "é",
            call => Recode(call, Decode)),

        new("decode(expr any, search any, result any, others any...)",
            "The result after the first search value that equals the first argument, null included; or else a last, "
            + "odd argument.",
            example: "decode(2, 1, 'one', 2, 'two', 'many')", result: "two",
            Translate),

        new("is_valid_utf8(str string) -> boolean",
            "Whether a string's bytes are UTF-8.",
            example: "is_valid_utf8(X'C3')", result: "false",
            call => call.Value(row => IsUtf8(row.Bytes(0)))),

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
    public static Utf8Builder? FromHex(ReadOnlySpan<byte> text, Utf8Builder bytes)
    {
        var odd = text.Length % 2;
        return (odd == 0 || FromHex([(byte)'0', text[0]], bytes) is not null)
            && Convert.FromHexString(text[odd..], bytes.Extend(text.Length / 2), out _, out _) == OperationStatus.Done
            ? bytes
            : null;
    }

    [MethodImpl(Hot.Inline)]
    private static bool IsUtf8(ReadOnlySpan<byte> bytes) => Characters.IsAscii(bytes) || Utf8.IsValid(bytes);

    [MethodImpl(Hot.Loop)]
    private static bool AreUtf8(ReadOnlySpan<StringView> values)
    {
        var count = 0;
        while (count < values.Length && IsUtf8(values[count].Span))
        {
            count++;
        }

        return count == values.Length;
    }

    private static Utf8Builder ToHex(Row row, Utf8Builder text)
    {
        Convert.TryToHexString(row.Bytes(0), text.Extend(2L * row.Bytes(0).Length), out _);
        return text;
    }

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

    private static Utf8Builder? FromBase64(ReadOnlySpan<byte> text, Utf8Builder bytes, bool strict)
    {
        // The library wants the last digits padded. It skips white space, which the strict form may not have anywhere.
        const byte Pad = (byte)'=';
        Span<byte> last = [Pad, Pad, Pad, Pad];
        var whole = text.Length / 4 * 4;
        var isPadded = whole == text.Length || text.Contains(Pad);
        text[whole..].CopyTo(last);
        if (((isPadded && !strict) || !text.ContainsAnyInRange((byte)0, (byte)' '))
            && (isPadded ? TryDecode(text) : TryDecode(text[..whole]) && TryDecode(last)))
        {
            return bytes;
        }

        return FromIrregularBase64(Utf8Text.Decode(text), strict) is { } read ? bytes.Clear().Append(read) : null;

        bool TryDecode(ReadOnlySpan<byte> digits)
        {
            var start = bytes.Length;
            var status = Base64.DecodeFromUtf8(digits, bytes.Extend(digits.Length), out _, out var length);
            bytes.Length = start + length;
            return status == OperationStatus.Done;
        }
    }

    private static byte[]? FromIrregularBase64(string text, bool strict)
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
        // A line of 76 characters holds 57 bytes.
        var line = call.Context.Conf.Get(ChunkBase64) ? 57 : int.MaxValue;
        return call.Text((row, text) =>
        {
            for (var rest = row.Bytes(0); !rest.IsEmpty;)
            {
                var count = Math.Min(line, rest.Length);
                Base64.EncodeToUtf8(rest[..count], text.Extend((count + 2L) / 3 * 4), out _, out _);
                rest = rest[count..];
                _ = rest.IsEmpty ? text : text.Append("\r\n"u8);
            }

            return text;
        });
    }

    private static Call ToBinary(FunctionCall call)
    {
        var format = call.Count == 1 ? "hex" : ((string?)call.Constant(1))?.ToLowerInvariant();
        Func<Row, Utf8Builder, Utf8Builder?> read = format switch
        {
            "hex" => (row, bytes) => FromHex(row.Bytes(0), bytes),
            "base64" => (row, bytes) => FromBase64(row.Bytes(0), bytes, strict: true),
            "utf-8" or "utf8" => (row, bytes) => bytes.Append(row.Bytes(0)),
            _ when format is null || call.IsTry => (_, _) => null,
            _ => throw call.Mismatch($"needs hex, base64 or utf-8 as its format, not '{format}'", "INVALID_ARG_VALUE"),
        };
        return call.Text((row, bytes) => read(row, bytes) ?? (call.IsTry ? null : throw Malformed(call, row, format!)));
    }

    private static void Encode(ReadOnlySpan<byte> text, Encoding charset, Utf8Builder bytes)
    {
        Span<char> room = stackalloc char[ShortText];
        ReadOnlySpan<char> chars = Utf8.ToUtf16(text, room, out _, out var length, false) == OperationStatus.Done
            ? room[..length]
            : Utf8Text.Decode(text);
        charset.GetBytes(chars, bytes.Append(text.IsEmpty ? [] : charset.Preamble).Extend(charset.GetByteCount(chars)));
    }

    private static void Decode(ReadOnlySpan<byte> bytes, Encoding charset, Utf8Builder text)
    {
        if (!charset.Preamble.IsEmpty && bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
        {
            charset = bytes[0] == 0xFF
                ? Encoding.GetEncoding("utf-16le", charset.EncoderFallback, charset.DecoderFallback)
                : charset;
            bytes = bytes[2..];
        }

        Span<char> room = stackalloc char[ShortText];
        text.Append(charset.TryGetChars(bytes, room, out var length) ? room[..length] : charset.GetString(bytes));
    }

    private static Call Recode(FunctionCall call, Action<ReadOnlySpan<byte>, Encoding, Utf8Builder> convert)
    {
        var charsets = new Compiled<Encoding>(1, name => Charset(name, call));
        var isUtf8 = new Compiled<bool>(1, name => Charset(name, call) is UTF8Encoding);
        return call.Kernel(input =>
        {
            if (input[1].IsConstant && !input[0].MayHaveNulls && !input[1].IsNull(0) && isUtf8[new(input.Arguments, 0)]
                && AreUtf8(input[0].Flatten(input.Arena).Values<StringView>()))
            {
                return input[0].WithType(input.ResultType);
            }

            var result = new Utf8Builder(input.Arena);
            return input.MapValues(row => isUtf8[row] && IsUtf8(row.Bytes(0))
                ? row.Get<StringView>(0)
                : Converted(row, result).TakeView(input.Arena));
        });

        Utf8Builder Converted(Row row, Utf8Builder result)
        {
            try
            {
                convert(row.Bytes(0), charsets[row], result);
                return result;
            }
            catch (Exception cause) when (cause is EncoderFallbackException or DecoderFallbackException)
            {
                throw call.Error(
                    "MALFORMED_CHARACTER_CODING", $"met a character or byte that {row.String(1)} does not have");
            }
        }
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
