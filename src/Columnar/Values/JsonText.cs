using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Values;

/// <summary>Reads JSON as leniently as Spark's functions do, and writes it as they do.</summary>
internal static class JsonText
{
    private static readonly SearchValues<byte> Punctuation = SearchValues.Create("{}[]:,\"' \t\r\n"u8);

    private static readonly JsonReaderOptions Options = new() { MaxDepth = VariantEncoding.MaxDepth };

    private static readonly JsonReaderOptions LenientOptions =
        Options with { AllowMultipleValues = true, CommentHandling = JsonCommentHandling.Skip };

    /// <summary>The one value of a text that is strictly JSON, or null.</summary>
    public static JsonDocument? ParseStrictly(ReadOnlySpan<byte> text) => Parse(text, Options, wholly: true);

    /// <summary>The first value of a text, which may have strings in single quotes, or null.</summary>
    public static JsonDocument? Parse(ReadOnlySpan<byte> text, bool leadingZeros = false, bool bareNames = false) =>
        Parse(text, LenientOptions, wholly: false)
            ?? Parse(Normalize(text, leadingZeros, bareNames), LenientOptions, wholly: false);

    /// <summary>A string's value. One with an escape for half a character is given as it is written.</summary>
    public static string StringOf(JsonElement json)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            return Utf8Text.Decode(JsonMarshal.GetRawUtf8Value(json)[1..^1]);
        }
    }

    /// <inheritdoc cref="StringOf"/>
    public static string NameOf(JsonProperty field)
    {
        try
        {
            return field.Name;
        }
        catch (InvalidOperationException)
        {
            return Utf8Text.Decode(JsonMarshal.GetRawUtf8PropertyName(field));
        }
    }

    /// <summary>An object's last field of a name, or the undefined value.</summary>
    public static JsonElement FieldOf(JsonElement json, string name)
    {
        try
        {
            return json.TryGetProperty(name, out var value) ? value : default;
        }
        catch (Exception cause) when (cause is InvalidOperationException or ArgumentException)
        {
            // One of the names has half a character.
            return json.EnumerateObject().LastOrDefault(field => NameOf(field) == name).Value;
        }
    }

    public static Utf8Builder AppendJsonString(this Utf8Builder text, ReadOnlySpan<byte> value)
    {
        text.Append('"');
        foreach (var next in value)
        {
            AppendEscaped(text, next);
        }

        return text.Append('"');
    }

    /// <summary>Writes a number, or a string for NaN and the infinities.</summary>
    public static Utf8Builder AppendJsonFloat<T>(this Utf8Builder text, T value)
        where T : struct, IFloatingPointIeee754<T> =>
        T.IsFinite(value) ? text.AppendFloat(value) : text.Append('"').AppendFloat(value).Append('"');

    /// <summary>Writes a value without white space.</summary>
    public static Utf8Builder AppendJson(this Utf8Builder text, JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => text.AppendJoined('[', json.EnumerateArray(), text.AppendJson, ']'),
        JsonValueKind.Object => text.AppendJoined(
            '{', json.EnumerateObject(),
            field => text.AppendJsonString(Utf8Text.Encode(NameOf(field))).Append(':').AppendJson(field.Value), '}'),
        JsonValueKind.String => text.AppendJsonString(Utf8Text.Encode(StringOf(json))),
        JsonValueKind.Number when JsonMarshal.GetRawUtf8Value(json) is var number && number.ContainsAny(".eE"u8)
            && NumberText.TryParseFloat(number, out double value) => text.AppendJsonFloat(value),
        _ => text.Append(JsonMarshal.GetRawUtf8Value(json)),
    };

    /// <summary>Writes items between brackets, with commas.</summary>
    public static Utf8Builder AppendJoined<T>(
        this Utf8Builder text, char open, IEnumerable<T> items, Func<T, Utf8Builder> append, char close)
    {
        var start = text.Append(open).Length;
        foreach (var item in items)
        {
            text.Append(',', text.Length > start ? 1 : 0);
            append(item);
        }

        return text.Append(close);
    }

    private static JsonDocument? Parse(ReadOnlySpan<byte> text, JsonReaderOptions options, bool wholly)
    {
        try
        {
            var reader = new Utf8JsonReader(text, options);
            return JsonDocument.TryParseValue(ref reader, out var document) && !(wholly && reader.Read())
                ? document
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Rewrites the forms that are allowed but are not JSON. NaN and the infinities become strings.</summary>
    private static ReadOnlySpan<byte> Normalize(ReadOnlySpan<byte> text, bool leadingZeros, bool bareNames)
    {
        var result = new Utf8Builder();
        while (!text.IsEmpty)
        {
            var word = text[..(text.IndexOfAny(Punctuation) is var end and >= 0 ? end : text.Length)];
            var length = Math.Max(word.Length, 1);
            if (text[0] is (byte)'"' or (byte)'\'')
            {
                length = CopyString(text, result);
            }
            else if (word.EndsWith("NaN"u8) || word.EndsWith("Infinity"u8) || word.EndsWith("INF"u8)
                || (bareNames && !word.IsEmpty && TextCursor.Trim(text[length..]) is [(byte)':', ..]))
            {
                result.AppendJsonString(word);
            }
            else
            {
                var sign = word is [(byte)'-', ..] ? 1 : 0;
                var digits = text[sign..length];
                while (leadingZeros && digits is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..])
                {
                    digits = digits[1..];
                }

                result.Append(text[..sign]).Append(digits);
            }

            text = text[length..];
        }

        return result.Written;
    }

    private static int CopyString(ReadOnlySpan<byte> text, Utf8Builder result)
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
                result.Append(escaped == '\'' ? "" : "\\").Append([escaped]);
                i++;
            }
            else
            {
                AppendEscaped(result, text[i]);
            }
        }

        return text.Length;
    }

    private static Utf8Builder AppendEscaped(Utf8Builder text, byte next) => (char)next switch
    {
        '"' or '\\' => text.Append('\\').Append([next]),
        '\b' => text.Append(@"\b"),
        '\f' => text.Append(@"\f"),
        '\n' => text.Append(@"\n"),
        '\r' => text.Append(@"\r"),
        '\t' => text.Append(@"\t"),
        < ' ' => text.Append($@"\u{next:X4}"),
        _ => text.Append([next]),
    };
}
