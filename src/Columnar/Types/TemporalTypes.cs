namespace Frames.Columnar.Types;

/// <summary>A day of the proleptic Gregorian calendar, stored as days since 1970-01-01.</summary>
public sealed record DateType() : DataType(PhysicalType.Int32)
{
    /// <inheritdoc/>
    public override string SimpleString => "date";
}

/// <summary>An instant, stored as microseconds since 1970 in UTC and shown in the session's time zone.</summary>
public sealed record TimestampType() : DataType(PhysicalType.Int64)
{
    /// <inheritdoc/>
    public override string SimpleString => "timestamp";
}

/// <summary>A date and time with no time zone, stored as microseconds since 1970.</summary>
public sealed record TimestampNtzType() : DataType(PhysicalType.Int64)
{
    /// <inheritdoc/>
    public override string SimpleString => "timestamp_ntz";
}

/// <summary>A time of day, stored as nanoseconds since midnight.</summary>
/// <param name="Precision">The digits in the fraction of a second.</param>
public sealed record TimeType(int Precision = 6) : DataType(PhysicalType.Int64)
{
    /// <inheritdoc/>
    public override string SimpleString => FormattableString.Invariant($"time({Precision})");
}

/// <summary>A unit of an interval type, from the largest to the smallest.</summary>
public enum IntervalField
{
    /// <summary>Years.</summary>
    Year,

    /// <summary>Months.</summary>
    Month,

    /// <summary>Days.</summary>
    Day,

    /// <summary>Hours.</summary>
    Hour,

    /// <summary>Minutes.</summary>
    Minute,

    /// <summary>Seconds, with their fraction.</summary>
    Second,
}

/// <summary>An interval of the SQL standard, which spans a range of units.</summary>
public abstract record AnsiIntervalType : DataType
{
    private protected AnsiIntervalType(IntervalField start, IntervalField end, PhysicalType physical)
        : base(physical) => (Start, End) = (start, end);

    /// <summary>The largest unit.</summary>
    public IntervalField Start { get; }

    /// <summary>The smallest unit.</summary>
    public IntervalField End { get; }

    /// <inheritdoc/>
    public override string SimpleString =>
        (Start == End ? $"interval {Start}" : $"interval {Start} to {End}").ToLowerInvariant();
}

/// <summary>A number of years and months, stored as months.</summary>
/// <param name="Start">The largest unit.</param>
/// <param name="End">The smallest unit.</param>
public sealed record YearMonthIntervalType(IntervalField Start, IntervalField End)
    : AnsiIntervalType(Start, End, PhysicalType.Int32);

/// <summary>A length of time in days and smaller units, stored as microseconds.</summary>
/// <param name="Start">The largest unit.</param>
/// <param name="End">The smallest unit.</param>
public sealed record DayTimeIntervalType(IntervalField Start, IntervalField End)
    : AnsiIntervalType(Start, End, PhysicalType.Int64);

/// <summary>Months, days and microseconds, each kept apart. Such intervals have no order.</summary>
public sealed record CalendarIntervalType() : DataType(PhysicalType.Interval)
{
    /// <inheritdoc/>
    public override string SimpleString => "interval";
}

/// <summary>A value of <see cref="CalendarIntervalType"/>.</summary>
/// <param name="Months">The months.</param>
/// <param name="Days">The days.</param>
/// <param name="Microseconds">The rest.</param>
public readonly record struct CalendarInterval(int Months, int Days, long Microseconds);
