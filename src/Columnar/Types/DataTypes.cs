namespace Frames.Columnar.Types;

/// <summary>The types that have no parameters, and the usual forms of those that do.</summary>
public static class DataTypes
{
    /// <inheritdoc cref="NullType"/>
    public static NullType Null { get; } = new();

    /// <inheritdoc cref="BooleanType"/>
    public static BooleanType Boolean { get; } = new();

    /// <inheritdoc cref="ByteType"/>
    public static ByteType Byte { get; } = new();

    /// <inheritdoc cref="ShortType"/>
    public static ShortType Short { get; } = new();

    /// <inheritdoc cref="IntegerType"/>
    public static IntegerType Integer { get; } = new();

    /// <inheritdoc cref="LongType"/>
    public static LongType Long { get; } = new();

    /// <inheritdoc cref="FloatType"/>
    public static FloatType Float { get; } = new();

    /// <inheritdoc cref="DoubleType"/>
    public static DoubleType Double { get; } = new();

    /// <inheritdoc cref="StringType"/>
    public static StringType String { get; } = new();

    /// <inheritdoc cref="BinaryType"/>
    public static BinaryType Binary { get; } = new();

    /// <inheritdoc cref="VariantType"/>
    public static VariantType Variant { get; } = new();

    /// <inheritdoc cref="DateType"/>
    public static DateType Date { get; } = new();

    /// <inheritdoc cref="TimestampType"/>
    public static TimestampType Timestamp { get; } = new();

    /// <inheritdoc cref="TimestampNtzType"/>
    public static TimestampNtzType TimestampNtz { get; } = new();

    /// <inheritdoc cref="TimeType"/>
    public static TimeType Time { get; } = new();

    /// <inheritdoc cref="YearMonthIntervalType"/>
    public static YearMonthIntervalType YearMonthInterval { get; } = new(IntervalField.Year, IntervalField.Month);

    /// <inheritdoc cref="DayTimeIntervalType"/>
    public static DayTimeIntervalType DayTimeInterval { get; } = new(IntervalField.Day, IntervalField.Second);

    /// <inheritdoc cref="CalendarIntervalType"/>
    public static CalendarIntervalType CalendarInterval { get; } = new();
}
