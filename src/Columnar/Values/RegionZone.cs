using NodaTime;
using NodaTime.TimeZones;

namespace Frames.Columnar.Values;

/// <summary>A zone of the IANA database, whose offset changes over time.</summary>
internal sealed class RegionZone(DateTimeZone rules) : Zone(rules.Id)
{
    private const long Cycle = Gregorian.DaysPerCycle * Micros.PerDay;

    public static Zone? Find(string id) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is { } rules ? new RegionZone(rules) : null;

    public override int OffsetAt(long instant) => IntervalAt(instant).WallOffset.Seconds;

    // Times before standard time began take the name of the first standard time, as they do in Java.
    public override string AbbreviationAt(long instant) =>
        IntervalAt(instant) is var interval && interval is { Name: "LMT", HasEnd: true }
            ? rules.GetZoneInterval(interval.End).Name
            : interval.Name;

    protected override int OffsetOfLocal(long local)
    {
        // Offsets are under a day, so the offsets of a day before and a day after are the only candidates.
        local = IntoKnownYears(local);
        var (before, after) = (OffsetAt(local - Micros.PerDay), OffsetAt(local + Micros.PerDay));
        return before == after || Holds(before) || !Holds(after) ? before : after;

        bool Holds(int offset) => OffsetAt(local - offset * Micros.PerSecond) == offset;
    }

    // The database ends in 9999. Its last rules repeat with the calendar, and nothing changes before its first.
    private static long IntoKnownYears(long micros) =>
        micros > 3 * Cycle ? 2 * Cycle + micros % Cycle : Math.Max(micros, -Cycle);

    private ZoneInterval IntervalAt(long instant) =>
        rules.GetZoneInterval(Instant.FromUnixTimeTicks(IntoKnownYears(instant) * 10));
}
