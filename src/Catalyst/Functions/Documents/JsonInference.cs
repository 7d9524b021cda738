using Frames.Columnar.Json;
using Frames.Columnar.Memory;
using Frames.Columnar.Options;
using Frames.Columnar.Text;
using Frames.Columnar.Variants;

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
        using var arena = new Arena();
        var parser = new JsonParser(JsonOptions.FormsOf(options.Given), Variant.MaxDepth, arena);
        var json = parser.ParseFirst(parser.Padded(text));
        if (json.Kind == JsonKind.Missing)
        {
            return TextCursor.Trim(text).IsEmpty ? DataTypes.String : null;
        }

        var type = Infer(json);
        return InferredTypes.Pruned(type, _dropsNulls) ?? type switch
        {
            StructType => new StructType(),
            ArrayType => new ArrayType(new StructType()),
            _ => DataTypes.String,
        };
    }

    private DataType Infer(JsonValue json) => json.Kind switch
    {
        JsonKind.Null => DataTypes.Null,
        JsonKind.Array => new ArrayType(InferredTypes.Merge(json.Elements.ToList().Select(Infer), DataTypes.String)),
        JsonKind.Object => InferredTypes.Struct(
            json.Members.ToList().Select(member => new StructField(member.Key.ToString(), Infer(member))),
            DataTypes.String),
        JsonKind.String => OfString(json.ToString()),
        _ when _isAllText => DataTypes.String,
        JsonKind.NonFinite => DataTypes.Double,
        _ when json.IsNumber => json.TryGetInt64(out _) ? DataTypes.Long : OfNumber(json.ToString()),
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
