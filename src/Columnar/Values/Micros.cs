namespace Frames.Columnar.Values;

/// <summary>Units of time, in the microseconds that timestamps and day-time intervals count.</summary>
internal static class Micros
{
    public const long PerMillisecond = 1000;
    public const long PerSecond = 1_000_000;
    public const long PerMinute = 60 * PerSecond;
    public const long PerHour = 60 * PerMinute;
    public const long PerDay = 24 * PerHour;

    /// <summary>The number of whole units, rounded toward the past.</summary>
    public static long Floor(long micros, long unit)
    {
        var (quotient, remainder) = Math.DivRem(micros, unit);
        return remainder < 0 ? quotient - 1 : quotient;
    }

    /// <summary>The time since the last whole unit, which is never negative.</summary>
    public static long Since(long micros, long unit)
    {
        var rest = micros % unit;
        return rest < 0 ? rest + unit : rest;
    }

    /// <summary>The date of a wall-clock time.</summary>
    public static int ToDays(long micros) => (int)Floor(micros, PerDay);

    /// <summary>The wall-clock time at a date and a time of that day.</summary>
    /// <exception cref="OverflowException">It is out of the range of timestamps.</exception>
    public static long FromDays(long days, long timeOfDay = 0) => checked((long)((Int128)days * PerDay + timeOfDay));
}
