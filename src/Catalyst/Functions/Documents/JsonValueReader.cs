using System.Text.Json;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Reads one JSON text as a boxed value of a type.</summary>
internal sealed class JsonValueReader(DocumentOptions options, JsonForms forms)
{
    private bool _isMalformed;

    public object? Read(ReadOnlySpan<byte> text, DataType type)
    {
        if (TextCursor.Trim(text).IsEmpty)
        {
            return null;
        }

        using var document = JsonText.Parse(text, forms);
        var value = document?.RootElement switch
        {
            null or { ValueKind: JsonValueKind.Null } when type is not VariantType => Bad(),
            { ValueKind: JsonValueKind.Object } json when type is ArrayType { ElementType: StructType row } =>
                new[] { Convert(json, row) },
            { } json => Convert(json, type),
            null => Bad(),
        };
        return _isMalformed ? options.Malformed(value, type, Utf8Text.Decode(text)) : value;
    }

    private object? Bad()
    {
        _isMalformed = true;
        return null;
    }

    // A field that cannot be read is null. An element or a map's value that cannot spoils its whole collection.
    private object? Convert(JsonElement json, DataType type) => (json.ValueKind, type) switch
    {
        (_, VariantType) => VariantJson.From(json).ToBytes(),
        (JsonValueKind.Null or JsonValueKind.Undefined, _) => null,
        (JsonValueKind.String, StringType) => JsonText.StringOf(json),
        (_, StringType) => LenientJson.TextOf(json),
        (JsonValueKind.Object, StructType row) =>
            row.Fields.Select(field => Convert(JsonText.FieldOf(json, field.Name), field.DataType)).ToArray(),
        (JsonValueKind.Object, MapType { KeyType: StringType } map) => ToMap(json, map),
        (JsonValueKind.Array, ArrayType array) => All([.. json.EnumerateArray()], array.ElementType),
        (JsonValueKind.True or JsonValueKind.False, BooleanType) => json.GetBoolean(),
        (JsonValueKind.Number, NumericType) => options.Parse(json.GetRawText(), type) ?? Bad(),
        (JsonValueKind.Number, TimestampType) =>
            json.TryGetInt64(out var seconds) ? unchecked(seconds * Micros.PerSecond) : Bad(),
        (JsonValueKind.String, BinaryType) => json.TryGetBytesFromBase64(out var bytes) ? bytes : Bad(),
        (JsonValueKind.String, FloatType or DoubleType)
            when !forms.HasFlag(JsonForms.NonFinite) || JsonText.StringOf(json).Any(char.IsAsciiDigit) => Bad(),
        (JsonValueKind.String, not (IntegralType or BooleanType)) =>
            options.Parse(JsonText.StringOf(json), type) ?? Bad(),
        _ => Bad(),
    };

    private MapValue? ToMap(JsonElement json, MapType type)
    {
        var members = json.EnumerateObject().GroupBy(JsonText.NameOf).ToList();
        return All([.. members.Select(named => named.Last().Value)], type.ValueType) is { } values
            ? new([.. members.Select(named => named.Key)], values)
            : null;
    }

    private object?[]? All(JsonElement[] items, DataType type)
    {
        var values = Array.ConvertAll(items, item => Convert(item, type));
        return items.Where((item, i) => values[i] is null && item.ValueKind != JsonValueKind.Null).Any()
            ? null
            : values;
    }
}
