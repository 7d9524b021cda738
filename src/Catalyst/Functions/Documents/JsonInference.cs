using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Options;
using Frames.Columnar.Values;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Finds the type that one JSON text suggests.</summary>
internal sealed class JsonInference(DocumentOptions options)
{
    private readonly bool _prefersDecimal = options.Given.Get(RecordOptions.PrefersDecimal) ?? false;
    private readonly bool _infersTimestamps = options.Given.Get(JsonOptions.InferTimestamp) ?? false;
    private readonly bool _isAllText = options.Given.Get(JsonOptions.PrimitivesAsString) ?? false;
    private readonly bool _dropsNulls = options.Given.Get(JsonOptions.DropFieldIfAllNull) ?? false;

    /// <summary>The type, or null if the text is not JSON.</summary>
    public DataType? Infer(ReadOnlySpan<byte> text)
    {
        using var document = JsonText.Parse(text, JsonOptions.FormsOf(options.Given));
        if (document is null)
        {
            return TextCursor.Trim(text).IsEmpty ? DataTypes.String : null;
        }

        var type = Infer(document.RootElement);
        return InferredTypes.Pruned(type, _dropsNulls) ?? type switch
        {
            StructType => new StructType(),
            ArrayType => new ArrayType(new StructType()),
            _ => DataTypes.String,
        };
    }

    private DataType Infer(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Null => DataTypes.Null,
        JsonValueKind.Array =>
            new ArrayType(InferredTypes.Merge(json.EnumerateArray().Select(Infer), DataTypes.String)),
        JsonValueKind.Object => InferredTypes.Struct(
            json.EnumerateObject().Select(member => new StructField(JsonText.NameOf(member), Infer(member.Value))),
            DataTypes.String),
        JsonValueKind.String when !LenientJson.IsNonFinite(JsonMarshal.GetRawUtf8Value(json)) =>
            OfString(JsonText.StringOf(json)),
        _ when _isAllText => DataTypes.String,
        JsonValueKind.String => DataTypes.Double,
        JsonValueKind.Number => json.TryGetInt64(out _) ? DataTypes.Long : OfNumber(json.GetRawText()),
        _ => DataTypes.Boolean,
    };

    private DataType OfString(string text) => text.Length == 0 ? DataTypes.Null
        : (_prefersDecimal ? InferredTypes.Decimal(text) : null)
            ?? (_infersTimestamps ? options.TimestampOf(text) : null) ?? DataTypes.String;

    private DataType OfNumber(string number)
    {
        if ((!_prefersDecimal && number.AsSpan().ContainsAny(".eE")) || InferredTypes.Decimal(number) is not { } type)
        {
            return DataTypes.Double;
        }

        // An exponent that adds zeros makes a negative scale in Spark.
        return type.Scale > 0 || type.Precision <= number.Split('e', 'E')[0].Count(char.IsAsciiDigit)
            ? type
            : throw new FramesException(
                "NEGATIVE_SCALE_DISALLOWED", $"As a decimal, {number} has a negative scale. Turn off prefersDecimal.");
    }
}
