using System.Collections.Concurrent;
using NodaTime;
using NodaTime.TimeZones;

namespace Frames.Columnar.Time;

/// <summary>A zone of the IANA database, whose offset changes over time.</summary>
internal sealed class RegionZone(DateTimeZone rules) : Zone(rules.Id, isFixed: false)
{
    private const long Cycle = Gregorian.DaysPerCycle * Micros.PerDay;

    // A period has about 51 days, and so seldom more than one change. The periods of 1,100 years do not collide.
    private const int PeriodBits = 42;
    private const int Periods = 8192;

    // The database never changes, so all who name a zone share what has been looked up in it.
    private static readonly ConcurrentDictionary<string, RegionZone> Found = new();

    // For each period, the span at its start and a later one. Threads may race on these, since spans are immutable.
    private OffsetSpan?[]? _spans;

    public static Zone? Find(string id) => Found.TryGetValue(id, out var zone) ? zone
        : DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is { } rules ? Found.GetOrAdd(id, new RegionZone(rules))
        : null;

    // Times before standard time began take the name of the first standard time, as they do in Java.
    public override string AbbreviationAt(long instant)
    {
        var interval = IntervalAt(instant);
        return interval is { Name: "LMT", HasEnd: true } ? rules.GetZoneInterval(interval.End).Name : interval.Name;
    }

    protected override int OffsetOfInstant(long instant)
    {
        instant = IntoKnownYears(instant);
        var spans = _spans ??= new OffsetSpan?[2 * Periods];
        var slot = 2 * (int)((instant >> PeriodBits) & (Periods - 1));
        return (spans[slot] is { } first && first.Holds(instant) ? first
            : spans[slot + 1] is { } later && later.Holds(instant) ? later
            : LookUp(instant, spans, slot)).Offset;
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

    private OffsetSpan LookUp(long instant, OffsetSpan?[] spans, int slot)
    {
        var interval = IntervalAt(instant);
        var span = new OffsetSpan(
            interval.HasStart ? interval.Start.ToUnixTimeTicks() / 10 : long.MinValue,
            interval.HasEnd ? interval.End.ToUnixTimeTicks() / 10 : long.MaxValue,
            interval.WallOffset.Seconds);
        return spans[span.Holds(instant >> PeriodBits << PeriodBits) ? slot : slot + 1] = span;
    }

    private sealed record OffsetSpan(long Start, long End, int Offset)
    {
        public bool Holds(long instant) => instant >= Start && instant < End;
    }
}
