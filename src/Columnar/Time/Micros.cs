using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Time;

/// <summary>Units of time, in the microseconds that timestamps and day-time intervals count.</summary>
internal static class Micros
{
    public const long PerMillisecond = 1000;
    public const long PerSecond = 1_000_000;
    public const long PerMinute = 60 * PerSecond;
    public const long PerHour = 60 * PerMinute;
    public const long PerDay = 24 * PerHour;

    /// <summary>Fewer days than these are years short of the ends of the range of timestamps.</summary>
    public const int SafeDays = 100_000_000;

    /// <summary>The number of whole units, rounded toward the past.</summary>
    [MethodImpl(Hot.Inline)]
    public static long Floor(long micros, long unit)
    {
        var (quotient, remainder) = Math.DivRem(micros, unit);
        return quotient + (remainder >> 63);
    }

    /// <summary>The time since the last whole unit, which is never negative.</summary>
    [MethodImpl(Hot.Inline)]
    public static long Since(long micros, long unit)
    {
        var rest = micros % unit;
        return rest + (unit & (rest >> 63));
    }

    /// <summary>The date of a wall-clock time.</summary>
    public static int ToDays(long micros) => (int)Floor(micros, PerDay);

    /// <summary>The wall-clock time at a date and a time of that day.</summary>
    /// <exception cref="OverflowException">It is out of the range of timestamps.</exception>
    [MethodImpl(Hot.Inline)]
    public static long FromDays(long days, long timeOfDay = 0) => days is > -SafeDays and < SafeDays
        ? checked(days * PerDay + timeOfDay)
        : checked((long)((Int128)days * PerDay + timeOfDay));
}
