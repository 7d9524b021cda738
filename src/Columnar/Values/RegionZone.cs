using NodaTime;
using NodaTime.TimeZones;

namespace Frames.Columnar.Values;

/// <summary>A zone of the IANA database, whose offset changes over time.</summary>
internal sealed class RegionZone(DateTimeZone rules) : Zone(rules.Id)
{
    private const long Cycle = Gregorian.DaysPerCycle * Micros.PerDay;

    // Neighbouring rows are mostly close in time. Threads may race on this, since each span is immutable.
    private OffsetSpan _last = new(0, 0, 0);

    public static Zone? Find(string id) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is { } rules ? new RegionZone(rules) : null;

    public override int OffsetAt(long instant)
    {
        instant = IntoKnownYears(instant);
        var span = _last;
        if (instant < span.Start || instant >= span.End)
        {
            var interval = IntervalAt(instant);
            _last = span = new(
                interval.HasStart ? interval.Start.ToUnixTimeTicks() / 10 : long.MinValue,
                interval.HasEnd ? interval.End.ToUnixTimeTicks() / 10 : long.MaxValue,
                interval.WallOffset.Seconds);
        }

        return span.Offset;
    }

    // Times before standard time began take the name of the first standard time, as they do in Java.
    public override string AbbreviationAt(long instant)
    {
        var interval = IntervalAt(instant);
        return interval is { Name: "LMT", HasEnd: true } ? rules.GetZoneInterval(interval.End).Name : interval.Name;
    }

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

    private sealed record OffsetSpan(long Start, long End, int Offset);
}
