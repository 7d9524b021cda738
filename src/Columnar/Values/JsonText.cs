using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Values;

/// <summary>Reads JSON as leniently as Spark's functions do, and writes it as they do.</summary>
internal static class JsonText
{
    /// <summary>What the functions that take no options read.</summary>
    private const JsonForms UsualForms =
        JsonForms.Comments | JsonForms.SingleQuotes | JsonForms.NonFinite | JsonForms.ControlCharacters;

    private static readonly JsonReaderOptions Options = new() { MaxDepth = VariantEncoding.MaxDepth };

    /// <summary>The one value of a text that is strictly JSON, or null.</summary>
    public static JsonDocument? ParseStrictly(ReadOnlySpan<byte> text) => Parse(text, Options, wholly: true);

    /// <summary>The first value of a text, or null.</summary>
    public static JsonDocument? Parse(ReadOnlySpan<byte> text, JsonForms forms = UsualForms)
    {
        var options = Options with
        {
            AllowMultipleValues = true,
            CommentHandling =
                forms.HasFlag(JsonForms.Comments) ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
        };
        return Parse(text, options, wholly: false) ?? Parse(LenientJson.Mend(text, forms), options, wholly: false);
    }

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
            text.AppendEscaped(next);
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

    /// <summary>Writes one byte of a string.</summary>
    public static Utf8Builder AppendEscaped(this Utf8Builder text, byte next) => (char)next switch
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
