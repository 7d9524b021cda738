using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Variants;

/// <summary>Variant values to and from JSON. An instance keeps the buffers for one task.</summary>
internal sealed class VariantJson
{
    private readonly VariantWriter _writer = new();
    private readonly Utf8Builder _scratch = new();

    public static Utf8Builder Append(Utf8Builder text, Variant variant, Func<Zone> zone) =>
        (variant.Value, variant.Type) switch
        {
            (null, _) => text.Append("null"),
            (bool truth, _) => text.Append(truth ? "true" : "false"),
            (string value, _) => text.AppendJsonString(Utf8Text.Encode(value)),
            (byte[] bytes, _) => text.AppendJsonBinary(bytes),
            (int days, _) => text.Append('"').AppendDate(days).Append('"'),
            (long instant, TimestampType) => Zone.AppendOffset(
                text.Append('"').AppendTimestamp(instant, zone()), zone().OffsetAt(instant), colons: true).Append('"'),
            (long local, TimestampNtzType) => text.Append('"').AppendTimestamp(local, Zone.Utc).Append('"'),
            (long number, _) => text.AppendNumber(number),
            (float number, _) => text.AppendJsonFloat(number),
            (double number, _) => text.AppendJsonFloat(number),
            (Int128 unscaled, DecimalType type) => text.AppendDecimal(unscaled, type.Scale),
            _ => AppendNested(text, variant, zone),
        };

    /// <summary>The bytes of a value as a variant, which are valid until the next is encoded.</summary>
    public ReadOnlySpan<byte> Encode(JsonValue json)
    {
        _writer.Clear();
        Write(json);
        return _writer.Finish();
    }

    private static Utf8Builder AppendNested(Utf8Builder text, Variant variant, Func<Zone> zone)
    {
        var start = text.Append(variant.Fields is null ? '[' : '{').Length;
        foreach (var element in variant.Elements ?? [])
        {
            Append(text.Separate(start), element, zone);
        }

        foreach (var (name, value) in variant.Fields ?? [])
        {
            Append(text.Separate(start).AppendJsonString(Utf8Text.Encode(name)).Append(':'), value, zone);
        }

        return text.Append(variant.Fields is null ? ']' : '}');
    }

    [MethodImpl(Hot.Loop)]
    private void Write(JsonValue json)
    {
        switch (json.Kind)
        {
            case JsonKind.Array or JsonKind.Object:
                var isObject = json.Kind == JsonKind.Object;
                var nested = _writer.Open();
                foreach (var part in isObject ? json.Members : json.Elements)
                {
                    _writer.StartPart(isObject ? _writer.Names.Add(part.Key) : 0);
                    Write(part);
                }

                _writer.Close(nested, isObject);
                break;
            case JsonKind.String:
                _writer.WriteString(json.Unescaped(_scratch));
                break;
            case JsonKind.Null:
                _writer.Write(VariantKind.Null);
                break;
            case JsonKind.True or JsonKind.False:
                _writer.Write(json.Kind == JsonKind.True ? VariantKind.True : VariantKind.False);
                break;
            case JsonKind.Integer when json.TryGetInt64(out var whole):
                _writer.WriteInteger(whole);
                break;
            case JsonKind.Integer or JsonKind.Fraction
                when NumberText.TryMeasureDecimal(json.Content, out var precision, out var scale)
                && precision <= DecimalType.MaxPrecision:
                NumberText.ParseDecimal(json.Content, (int)precision, (int)scale, out var unscaled);
                _writer.WriteDecimal(unscaled, (int)scale, (int)precision);
                break;
            default:
                _writer.Write(VariantKind.Double, BitConverter.DoubleToInt64Bits(json.GetDouble()), 8);
                break;
        }
    }
}
