using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Reads one JSON text as a boxed value of a type, or finds the type that it suggests.</summary>
internal sealed class JsonValueReader(DocumentOptions options)
{
    private bool _isMalformed;

    public object? Read(ReadOnlySpan<byte> text, DataType type)
    {
        if (TextCursor.Trim(text).IsEmpty)
        {
            return null;
        }

        using var document = Parse(text);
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

    /// <summary>The type that a text suggests, or null if it is not JSON.</summary>
    public DataType? Infer(ReadOnlySpan<byte> text)
    {
        using var document = Parse(text);
        return TextCursor.Trim(text).IsEmpty ? DataTypes.String : document is null ? null : Infer(document.RootElement);
    }

    private JsonDocument? Parse(ReadOnlySpan<byte> text) =>
        JsonText.Parse(text, options.Flag("allowNumericLeadingZeros"), options.Flag("allowUnquotedFieldNames"));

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
        (_, StringType) => json.GetRawText(),
        (JsonValueKind.Object, StructType row) =>
            row.Fields.Select(field => Convert(JsonText.FieldOf(json, field.Name), field.DataType)).ToArray(),
        (JsonValueKind.Object, MapType { KeyType: StringType } map) => ToMap(json, map),
        (JsonValueKind.Array, ArrayType array) => All([.. json.EnumerateArray()], array.ElementType),
        (JsonValueKind.True or JsonValueKind.False, BooleanType) => json.GetBoolean(),
        (JsonValueKind.Number, NumericType) => options.Parse(json.GetRawText(), type) ?? Bad(),
        (JsonValueKind.Number, TimestampType) =>
            json.TryGetInt64(out var seconds) ? unchecked(seconds * Micros.PerSecond) : Bad(),
        (JsonValueKind.String, BinaryType) => json.TryGetBytesFromBase64(out var bytes) ? bytes : Bad(),
        (JsonValueKind.String, FloatType or DoubleType) when JsonText.StringOf(json).Any(char.IsAsciiDigit) => Bad(),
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

    private DataType Infer(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Null => DataTypes.Null,
        JsonValueKind.Array =>
            new ArrayType(InferredTypes.Merge(json.EnumerateArray().Select(Infer), DataTypes.String)),
        JsonValueKind.Object => InferredTypes.Struct(
            json.EnumerateObject().Select(member => new StructField(JsonText.NameOf(member), Infer(member.Value))),
            DataTypes.String),
        JsonValueKind.String =>
            options.Flag("inferTimestamp") && options.Parse(JsonText.StringOf(json), DataTypes.Timestamp) is not null
                ? DataTypes.Timestamp
                : DataTypes.String,
        _ when options.Flag("primitivesAsString") => DataTypes.String,
        JsonValueKind.Number when json.TryGetInt64(out _) => DataTypes.Long,
        JsonValueKind.Number when JsonMarshal.GetRawUtf8Value(json) is var number =>
            (options.Flag("prefersDecimal") || !number.ContainsAny(".eE"u8))
            && NumberText.TryMeasureDecimal(number, out var precision, out var scale)
            && precision <= DecimalType.MaxPrecision
                ? new DecimalType((int)precision, (int)scale)
                : DataTypes.Double,
        _ => DataTypes.Boolean,
    };
}
