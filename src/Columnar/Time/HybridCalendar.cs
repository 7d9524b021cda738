namespace Frames.Columnar.Time;

/// <summary>What a setting says about a behaviour that Spark changed in its version 3.</summary>
internal enum LegacyPolicy
{
    /// <summary>The new behaviour.</summary>
    Corrected,

    /// <summary>The old behaviour.</summary>
    Legacy,

    /// <summary>An error where the two differ.</summary>
    Exception,
}

/// <summary>
/// The calendar of Spark 2 and Hive 2: Julian up to 1582-10-04, and Gregorian from the next day, 1582-10-15. Rebasing a
/// value to or from <see cref="Gregorian"/> keeps how it is written, and changes its number.
/// </summary>
internal static class HybridCalendar
{
    /// <summary>1582-10-15, from which the calendars number their days alike.</summary>
    public const int FirstSharedDay = -141_427;

    /// <summary>1900-01-01 UTC. Before it, the old library gave each zone its present standard offset.</summary>
    public const long FirstSharedInstant = -25_567 * Micros.PerDay;

    // Julian years are counted from March, so that the leap day is last. This is the first of March of the year 0.
    private const int JulianOrigin = -719_470;
    private const int DaysInFourYears = 1461;

    public static (int Year, int Month, int Day) Split(int days)
    {
        if (days >= FirstSharedDay)
        {
            return Gregorian.Split(days);
        }

        var quarters = 4L * (days - JulianOrigin) + 3;
        var year = (int)Micros.Floor(quarters, DaysInFourYears);
        var (fromMarch, ofMonth) = Math.DivRem(5 * (int)(Micros.Since(quarters, DaysInFourYears) / 4) + 2, 153);
        return fromMarch < 10 ? (year, fromMarch + 3, ofMonth / 5 + 1) : (year + 1, fromMarch - 9, ofMonth / 5 + 1);
    }

    /// <summary>The day number of a date. Days past the end of the month run on into the next.</summary>
    public static long ToDays(long year, int month, int day)
    {
        var gregorian = Gregorian.ToDays(year, month, 1) + day - 1;
        var dayOfYear = (153 * (month <= 2 ? month + 9 : month - 3) + 2) / 5 + (long)day - 1;
        return gregorian >= FirstSharedDay
            ? gregorian
            : JulianOrigin + Micros.Floor((year - (month <= 2 ? 1 : 0)) * DaysInFourYears, 4) + dayOfYear;
    }

    /// <summary>A 29th of February that only the Julian calendar has becomes the 1st of March.</summary>
    public static int ToGregorian(int days)
    {
        var (year, month, day) = Split(days);
        return (int)Gregorian.ToDays(year, month, 1) + day - 1;
    }

    /// <summary>The ten days that were skipped in 1582 all become the 15th of October.</summary>
    public static int FromGregorian(int days)
    {
        var (year, month, day) = Gregorian.Split(days);
        return days >= FirstSharedDay ? days : checked((int)Math.Min(ToDays(year, month, day), FirstSharedDay));
    }

    /// <exception cref="OverflowException">The result is out of the range of timestamps.</exception>
    public static long ToGregorian(long instant, Zone zone)
    {
        if (instant >= FirstSharedInstant)
        {
            return instant;
        }

        var (days, time) = Zone.Utc.Split(checked(instant + StandardOffset(zone)));
        return zone.ToInstant(ToGregorian(days), time);
    }

    /// <exception cref="OverflowException">The result is out of the range of timestamps.</exception>
    public static long FromGregorian(long instant, Zone zone)
    {
        if (instant >= FirstSharedInstant)
        {
            return instant;
        }

        var (days, time) = zone.Split(instant);
        var rebased = Micros.FromDays(FromGregorian(days), time - StandardOffset(zone));
        return rebased < FirstSharedInstant ? rebased : instant;
    }

    // The lesser offset of a winter and a summer, in a year after all changes that the zone database knows of.
    private static long StandardOffset(Zone zone)
    {
        const long January2037 = 24_472 * Micros.PerDay;
        return Micros.PerSecond
            * Math.Min(zone.OffsetAt(January2037), zone.OffsetAt(January2037 + 181 * Micros.PerDay));
    }
}
