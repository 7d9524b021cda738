using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Columnar.Types;

/// <summary>The type that the word TIMESTAMP stands for, and that is inferred for a timestamp with no zone.</summary>
internal static class DefaultTimestamp
{
    public static readonly Setting<TimestampKind> Kind = Setting.Choice<TimestampKind>(
        "spark.sql.timestampType", "TIMESTAMP_LTZ", "What the type TIMESTAMP means.");

    public enum TimestampKind
    {
        TimestampLtz,
        TimestampNtz,
    }

    public static DataType Of(FramesConf conf) =>
        conf.Get(Kind) == TimestampKind.TimestampNtz ? DataTypes.TimestampNtz : DataTypes.Timestamp;
}
