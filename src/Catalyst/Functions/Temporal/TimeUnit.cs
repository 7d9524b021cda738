using Frames.Catalyst.Functions.Operators;
using Frames.Columnar.Text;
using Frames.Columnar.Time;

namespace Frames.Catalyst.Functions.Temporal;

/// <summary>A unit that a function names: a number of months, or else of microseconds.</summary>
internal readonly record struct TimeUnit(int Months, long Length)
{
    public bool IsWithinDay => Months == 0 && Length < Micros.PerDay;

    /// <summary>The unit of a name in any case, or null.</summary>
    public static TimeUnit? Named(string name) => Characters.Upper(name) switch
    {
        "YEAR" => new(12, 0),
        "QUARTER" => new(3, 0),
        "MONTH" => new(1, 0),
        "WEEK" => new(0, 7 * Micros.PerDay),
        "DAY" or "DAYOFYEAR" => new(0, Micros.PerDay),
        "HOUR" => new(0, Micros.PerHour),
        "MINUTE" => new(0, Micros.PerMinute),
        "SECOND" => new(0, Micros.PerSecond),
        "MILLISECOND" => new(0, Micros.PerMillisecond),
        "MICROSECOND" => new(0, 1),
        _ => null,
    };

    /// <summary>The same, with the spellings that the functions that truncate take.</summary>
    public static TimeUnit? NamedForTruncation(string name) => Named(Characters.Upper(name) switch
    {
        "YYYY" or "YY" => "YEAR",
        "MM" or "MON" => "MONTH",
        "DD" => "DAY",
        "DAYOFYEAR" => "",
        var other => other,
    });

    /// <summary>The first day of the unit that holds a date. Weeks start on Monday.</summary>
    public int StartOf(int days)
    {
        if (Months == 0)
        {
            return Length > Micros.PerDay ? checked(days - Gregorian.Weekday(days)) : days;
        }

        var (year, month, day) = Gregorian.Split(days);
        return checked(Months == 1 ? days - (day - 1) : (int)Gregorian.ToDays(year, month - (month - 1) % Months, 1));
    }

    /// <summary>The first instant of the unit that holds an instant.</summary>
    public long StartOf(long instant, Zone zone)
    {
        var (days, time) = zone.Split(instant);
        return IsWithinDay ? zone.Move(instant, days, time - time % Length) : zone.ToInstant(StartOf(days), 0);
    }

    /// <exception cref="OverflowException">The result is out of the range of timestamps.</exception>
    public long Add(long instant, long count, Zone zone)
    {
        var (days, micros) = Math.DivRem(checked(count * Length), Micros.PerDay);
        return TemporalOperators.Shift(instant, checked((int)(count * Months)), days, micros, zone);
    }

    /// <summary>The whole units from one wall-clock time to another.</summary>
    public long Between((int Days, long Time) start, (int Days, long Time) end)
    {
        if (Months == 0)
        {
            var micros = ((Int128)end.Days - start.Days) * Micros.PerDay + end.Time - start.Time;
            return micros == (long)micros ? (long)micros / Length : checked((long)(micros / Length));
        }

        var (from, to) = (Gregorian.Split(start.Days), Gregorian.Split(end.Days));
        var months = (to.Year - from.Year) * 12L + to.Month - from.Month;
        var rest = (to.Day, end.Time).CompareTo((from.Day, start.Time));
        return (months > 0 && rest < 0 ? months - 1 : months < 0 && rest > 0 ? months + 1 : months) / Months;
    }
}
