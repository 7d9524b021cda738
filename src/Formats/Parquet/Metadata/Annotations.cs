using static Parquet.Meta.ConvertedType;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>What a schema element says about its values, in the older form or the newer.</summary>
internal static class Annotations
{
    /// <summary>Its logical type, or the one that stands for its converted type. It may have no member set.</summary>
    public static Meta.LogicalType Of(Meta.SchemaElement element) => element.LogicalType ?? element.ConvertedType switch
    {
        UTF8 or ENUM or JSON => new() { STRING = new() },
        MAP or MAP_KEY_VALUE => new() { MAP = new() },
        LIST => new() { LIST = new() },
        DECIMAL => new() { DECIMAL = new() { Scale = element.Scale ?? 0, Precision = element.Precision ?? 0 } },
        DATE => new() { DATE = new() },
        TIME_MILLIS => Time(isUtc: true, TimeUnit.Millis),
        TIME_MICROS => Time(isUtc: true, TimeUnit.Micros),
        TIMESTAMP_MILLIS => Timestamp(isUtc: true, TimeUnit.Millis),
        TIMESTAMP_MICROS => Timestamp(isUtc: true, TimeUnit.Micros),
        >= UINT_8 and <= INT_64 and var integer => new()
        {
            INTEGER = new() { BitWidth = (sbyte)(8 << ((integer - UINT_8) % 4)), IsSigned = integer >= INT_8 },
        },
        _ => new Meta.LogicalType(),
    };

    public static Meta.LogicalType Time(bool isUtc, TimeUnit unit) =>
        new() { TIME = new() { IsAdjustedToUTC = isUtc, Unit = Spell(unit) } };

    public static Meta.LogicalType Timestamp(bool isUtc, TimeUnit unit) =>
        new() { TIMESTAMP = new() { IsAdjustedToUTC = isUtc, Unit = Spell(unit) } };

    public static TimeUnit UnitOf(Meta.LogicalType type) => (type.TIME?.Unit ?? type.TIMESTAMP?.Unit) switch
    {
        { MILLIS: not null } => TimeUnit.Millis,
        { MICROS: not null } => TimeUnit.Micros,
        { NANOS: not null } => TimeUnit.Nanos,
        _ => TimeUnit.None,
    };

    private static Meta.TimeUnit Spell(TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => new() { MILLIS = new() },
        TimeUnit.Micros => new() { MICROS = new() },
        _ => new() { NANOS = new() },
    };
}
