namespace Frames.Columnar.Time;

/// <summary>
/// Converts .NET's dates and times to and from their slots, at the precision of a microsecond. A slot that .NET cannot
/// hold throws an <see cref="OverflowException"/> or an <see cref="ArgumentOutOfRangeException"/>.
/// </summary>
internal static class ClrTimes
{
    private const int EpochDay = 719_162;
    private const long EpochMicros = EpochDay * TimeSpan.MicrosecondsPerDay;
    private const long Ticks = TimeSpan.TicksPerMicrosecond;

    public static int Days(DateOnly date) => date.DayNumber - EpochDay;

    public static long Nanos(TimeOnly time) => time.Ticks / Ticks * 1000;

    public static long Micros(DateTime clock) => (clock.Ticks / Ticks) - EpochMicros;

    public static long Micros(DateTimeOffset instant) => Micros(instant.UtcDateTime);

    public static long Micros(TimeSpan span) => span.Ticks / Ticks;

    public static DateOnly Date(int days) => DateOnly.FromDayNumber(checked(days + EpochDay));

    public static TimeOnly Time(long nanos) => new(nanos / TimeSpan.NanosecondsPerTick);

    public static DateTime Clock(long micros) => new(checked((micros + EpochMicros) * Ticks));

    public static DateTimeOffset Instant(long micros) => new(Clock(micros), TimeSpan.Zero);

    public static TimeSpan Span(long micros) => new(checked(micros * Ticks));
}
