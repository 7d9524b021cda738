using System.Text.RegularExpressions;
using Frames.Columnar.Numbers;
using Frames.Columnar.Time;
using Frames.Core.Configuration;

namespace Frames.Formats.Files;

/// <summary>
/// Infers a partition column's type from the names of its folders, by Spark's rules. But a code such as <c>007</c>
/// or <c>7d</c> stays text, and a timestamp may have any fraction and the spellings that Frames writes.
/// </summary>
internal static partial class PartitionTypes
{
    internal static readonly Setting<bool> Inference = Setting.Boolean(
        "spark.sql.sources.partitionColumnTypeInference.enabled",
        true,
        "Whether the types of partition columns are inferred from their folders' names. If not, they are text.");

    public static DataType Infer(IEnumerable<string> folders, FramesConf conf) => folders
        .Select(PartitionFolders.TextOf)
        .Select(text => text is null ? DataTypes.Null : conf.Get(Inference) ? TypeOf(text, conf) : DataTypes.String)
        .Aggregate(Widen);

    private static DataType TypeOf(byte[] text, FramesConf conf)
    {
        var spelled = Utf8Text.Decode(text);
        if (Number().IsMatch(spelled))
        {
            return NumberText.TryParseInteger(text, allowFraction: false, out var whole)
                ? whole == (int)whole ? DataTypes.Integer : DataTypes.Long
                : NumberText.TryMeasureDecimal(text, out var precision, out var scale) && scale == 0 && precision <= 38
                    ? new DecimalType((int)precision, 0)
                    : DataTypes.Double;
        }

        return !Moment().IsMatch(spelled) || !DateTimeText.TryParseTimestamp(text, Zone.Utc, out _) ? DataTypes.String
            : !spelled.Contains(':') ? DataTypes.Date
            : DateTimeText.HasZone(text) ? DataTypes.Timestamp
            : DefaultTimestamp.Of(conf);
    }

    // A double would round a long or a decimal, so together they are text.
    private static DataType Widen(DataType left, DataType right) => (left, right) switch
    {
        _ when left == right => left,
        (NullType, _) or (IntegerType, LongType or DoubleType) or (DateType, TimestampType or TimestampNtzType) =>
            right,
        (_, NullType) or (LongType or DoubleType, IntegerType) or (TimestampType or TimestampNtzType, DateType) => left,
        (TimestampType, TimestampNtzType) or (TimestampNtzType, TimestampType) => DataTypes.Timestamp,
        _ when Digits(left) is { } some && Digits(right) is { } others => new DecimalType(Math.Max(some, others), 0),
        _ => DataTypes.String,
    };

    private static int? Digits(DataType type) =>
        type switch { IntegerType => 10, LongType => 20, DecimalType(var precision, _) => precision, _ => null };

    [GeneratedRegex(@"^[+-]?(((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,3})?|NaN|Infinity)\z")]
    private static partial Regex Number();

    [GeneratedRegex(@"^\d{4}-\d\d-\d\d(( \d\d:\d\d:\d\d(\.\d{1,6})?|T\d\d:\d\d:\d\d\.\d{3,6})(Z|[+-][\d:]+)?)?\z")]
    private static partial Regex Moment();
}
