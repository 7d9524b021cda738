using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Values;

/// <summary>Variant values to and from JSON.</summary>
internal static class VariantJson
{
    public static Variant From(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object =>
            Variant.OfObject(json.EnumerateObject()
                .Select(field => KeyValuePair.Create(JsonText.NameOf(field), From(field.Value)))),
        JsonValueKind.Array => Variant.OfArray(json.EnumerateArray().Select(From)),
        JsonValueKind.String => new(DataTypes.String, JsonText.StringOf(json)),
        JsonValueKind.Number =>
            json.TryGetInt64(out var whole) ? new(DataTypes.Long, whole) : OfNumber(JsonMarshal.GetRawUtf8Value(json)),
        JsonValueKind.Null => Variant.Null,
        _ => new(DataTypes.Boolean, json.GetBoolean()),
    };

    public static Utf8Builder Append(Utf8Builder text, Variant variant, Func<Zone> zone) =>
        (variant.Value, variant.Type) switch
        {
            (null, _) => text.Append("null"),
            (bool truth, _) => text.Append(truth ? "true" : "false"),
            (string value, _) => text.AppendJsonString(Utf8Text.Encode(value)),
            (byte[] bytes, _) => text.Append($"\"{Convert.ToBase64String(bytes)}\""),
            (int days, _) => text.Append('"').AppendDate(days).Append('"'),
            (long instant, TimestampType) => Zone.AppendOffset(
                text.Append('"').AppendTimestamp(instant, zone()), zone().OffsetAt(instant), colons: true).Append('"'),
            (long local, TimestampNtzType) => text.Append('"').AppendTimestamp(local, Zone.Utc).Append('"'),
            (long number, _) => text.AppendNumber(number),
            (float number, _) => text.AppendJsonFloat(number),
            (double number, _) => text.AppendJsonFloat(number),
            (Int128 unscaled, DecimalType type) => text.AppendDecimal(unscaled, type.Scale),
            (Variant[] elements, _) => text.AppendJoined('[', elements, element => Append(text, element, zone), ']'),
            _ => text.AppendJoined(
                '{', variant.Fields!,
                field => Append(text.AppendJsonString(Utf8Text.Encode(field.Key)).Append(':'), field.Value, zone), '}'),
        };

    private static Variant OfNumber(ReadOnlySpan<byte> number)
    {
        NumberText.TryMeasureDecimal(number, out var precision, out var scale);
        if (precision <= DecimalType.MaxPrecision && !number.ContainsAny("eE"u8))
        {
            NumberText.ParseDecimal(number, (int)precision, (int)scale, out var unscaled);
            return Variant.OfDecimal(unscaled, (int)scale);
        }

        return new(DataTypes.Double, double.Parse(number, CultureInfo.InvariantCulture));
    }
}
