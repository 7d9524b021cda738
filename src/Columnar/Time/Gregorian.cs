using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Time;

/// <summary>The proleptic Gregorian calendar, over days since 1970-01-01. It has a year 0.</summary>
internal static class Gregorian
{
    /// <summary>The days in 400 years, after which dates and weekdays repeat.</summary>
    public const int DaysPerCycle = 146_097;

    // The sums count years from March, so that the leap day is last, and from a year so far back that no date is
    // negative, so that they can divide without a sign.
    private const long CyclesBack = 1 << 23;
    private const long DaysBack = CyclesBack * DaysPerCycle + 719_468;

    public static IReadOnlyList<string> MonthNames { get; } =
    [
        "January", "February", "March", "April", "May", "June",
        "July", "August", "September", "October", "November", "December",
    ];

    /// <summary>The weekdays, from Monday.</summary>
    public static IReadOnlyList<string> DayNames { get; } =
        ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

    public static bool IsLeap(long year) => year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    [MethodImpl(Hot.Inline)]
    public static int DaysInMonth(long year, int month) =>
        month == 2 ? (IsLeap(year) ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);

    /// <summary>The day number of a valid date.</summary>
    [MethodImpl(Hot.Inline)]
    public static long ToDays(long year, int month, int day)
    {
        var isEarly = month <= 2 ? 1 : 0;
        var years = (ulong)(year + CyclesBack * 400 - isEarly);
        var beforeMonth = (153 * (uint)(month - 3 + 12 * isEarly) + 2) / 5;
        return (long)(years * 365 + years / 4 - years / 100 + years / 400 + beforeMonth) + day - 1 - DaysBack;
    }

    /// <summary>The day number of a date; false if there is no such date, or it is out of the range of dates.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryToDays(long year, long month, long day, out int days)
    {
        var exists = year is >= int.MinValue and <= int.MaxValue && month is >= 1 and <= 12
            && day >= 1 && (day <= 28 || day <= DaysInMonth(year, (int)month));
        var wide = exists ? ToDays(year, (int)month, (int)day) : 0;
        days = (int)wide;
        return exists && days == wide;
    }

    [MethodImpl(Hot.Inline)]
    public static (int Year, int Month, int Day) Split(int days)
    {
        var (century, ofCentury) = Math.DivRem(4 * (ulong)(days + DaysBack) + 3, DaysPerCycle);
        var (yearOfCentury, ofYear) = Math.DivRem((uint)ofCentury | 3, 1461);
        var (fromMarch, ofMonth) = Math.DivRem(5 * (ofYear / 4) + 2, 153);
        var year = (int)((long)(100 * century + yearOfCentury) - CyclesBack * 400);
        var isEarly = fromMarch >= 10 ? 1 : 0;
        return (year + isEarly, (int)fromMarch + 3 - 12 * isEarly, (int)(ofMonth / 5 + 1));
    }

    /// <summary>0 for Monday, up to 6 for Sunday.</summary>
    public static int Weekday(int days) => (int)Micros.Since(days + 3L, 7);

    public static int DayOfYear(int days) => (int)(days - ToDays(Split(days).Year, 1, 1) + 1);

    /// <summary>The ISO 8601 week, which belongs to the year of its Thursday.</summary>
    public static (int Year, int Week) IsoWeek(int days)
    {
        var thursday = unchecked(days - Weekday(days) + 3);
        return (Split(thursday).Year, (DayOfYear(thursday) - 1) / 7 + 1);
    }

    /// <summary>Moves by months. A day past the end of the new month becomes its last.</summary>
    /// <exception cref="OverflowException">The result is out of the range of dates.</exception>
    public static int AddMonths(int days, int months)
    {
        var (year, month, day) = Split(days);
        var total = year * 12L + month - 1 + months;
        var (newYear, newMonth) = (Micros.Floor(total, 12), (int)Micros.Since(total, 12) + 1);
        return checked((int)ToDays(newYear, newMonth, Math.Min(day, DaysInMonth(newYear, newMonth))));
    }
}
