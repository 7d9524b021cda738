using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Core;
using Frames.Core.Closures;

namespace Frames.Columnar.Time;

/// <summary>
/// A time zone: converts between instants and wall-clock times, both in microseconds. Fixed offsets are handled here,
/// so that the zone database is loaded only by a query that converts a time in a region.
/// </summary>
internal class Zone : IRebuilt
{
    private const int MaxOffsetSeconds = 18 * 3600;
    private const int QuarterHour = 900;

    // Text that is parsed may name an offset in every row.
    private static readonly Zone?[] UsualOffsets = new Zone?[2 * MaxOffsetSeconds / QuarterHour + 1];

    private readonly int _offsetSeconds;

    protected Zone(string id, int offsetSeconds = 0, bool isFixed = true) =>
        (Id, _offsetSeconds, IsFixed) = (id, offsetSeconds, isFixed);

    public static Zone Utc { get; } = new("UTC");

    public string Id { get; }

    /// <summary>Whether the offset is the same at all times.</summary>
    public bool IsFixed { get; }

    /// <summary>
    /// The zone of a name such as <c>Europe/Paris</c>, <c>UTC</c>, <c>+01:00</c>, <c>GMT+1</c> or <c>PST</c>.
    /// </summary>
    public static Zone Of(string id) => TryFind(id, out var zone)
        ? zone
        : throw new FramesException(
            "INVALID_TIMEZONE",
            $"'{id}' is not a time zone. Use a region such as Europe/Paris or an offset such as +01:00.");

    public static Zone OfOffset(int seconds)
    {
        return seconds % QuarterHour == 0 && Math.Abs(seconds) <= MaxOffsetSeconds
            ? UsualOffsets[(seconds + MaxOffsetSeconds) / QuarterHour] ??= Create()
            : Create();

        Zone Create() => new(seconds == 0 ? "Z" : AppendOffset(new(), seconds, colons: true).ToString(), seconds);
    }

    public static bool TryFind(string id, [NotNullWhen(true)] out Zone? zone)
    {
        var prefix = id.AsSpan().IndexOfAny('+', '-');
        if (id is "UTC" or "GMT" or "UT" or "Z" or "Etc/UTC")
        {
            zone = id == Utc.Id ? Utc : new Zone(id);
        }
        else if (prefix >= 0 && id.AsSpan(0, prefix) is "" or "UTC" or "GMT" or "UT")
        {
            zone = TryParseOffset(Encoding.UTF8.GetBytes(id[prefix..]), out var seconds)
                ? new Zone(id[..prefix] + (prefix > 0 && seconds == 0 ? "" : OfOffset(seconds).Id), seconds)
                : null;
        }
        else if (ZoneNames.ExpandShortId(id) is { } expanded)
        {
            return TryFind(expanded, out zone);
        }
        else
        {
            zone = RegionZone.Find(id);
        }

        return zone is not null;
    }

    /// <summary>Reads <c>Z</c>, or a sign and then h, hh, hhmm, hhmmss, h:m or h:mm:ss.</summary>
    public static bool TryParseOffset(ReadOnlySpan<byte> text, out int seconds)
    {
        seconds = 0;
        if (text is not [(byte)'+' or (byte)'-', ..])
        {
            return text is [(byte)'Z'];
        }

        var cursor = new TextCursor(text);
        var sign = cursor.TakeSign();
        long hour, minute = 0, second = 0;
        if (cursor.CountDigits() is (4 or 6) and var digits)
        {
            (hour, minute, second) = (cursor.TakeDigits(2), cursor.TakeDigits(2), cursor.TakeDigits(digits - 4));
        }
        else if (!cursor.TakeDigits(1, 2, out hour)
            || (cursor.Skip(':') && !cursor.TakeDigits(1, 2, out minute))
            || (cursor.Skip(':') && !cursor.TakeDigits(2, 2, out second)))
        {
            return false;
        }

        seconds = sign * (int)(hour * 3600 + minute * 60 + second);
        return cursor.AtEnd && minute < 60 && second < 60 && Math.Abs(seconds) <= MaxOffsetSeconds;
    }

    /// <summary>Writes an offset as +hh:mm, and then its seconds unless they are zero.</summary>
    public static Utf8Builder AppendOffset(Utf8Builder text, int seconds, bool colons)
    {
        var size = Math.Abs(seconds);
        var separator = colons ? ":"u8 : ""u8;
        text.Append(seconds < 0 ? '-' : '+').AppendNumber(size / 3600, 2);
        text.Append(separator).AppendNumber(size / 60 % 60, 2);
        return size % 60 == 0 ? text : text.Append(separator).AppendNumber(size % 60, 2);
    }

    /// <summary>The seconds by which the wall clock is ahead of UTC at an instant.</summary>
    [MethodImpl(Hot.Inline)]
    public int OffsetAt(long instant) => IsFixed ? _offsetSeconds : OffsetOfInstant(instant);

    /// <summary>The name in use at an instant, such as PDT.</summary>
    public virtual string AbbreviationAt(long instant) => Id;

    /// <summary>
    /// The wall-clock time at an instant. It wraps within hours of the ends of the range of timestamps.
    /// </summary>
    public long ToLocal(long instant) => unchecked(instant + OffsetAt(instant) * Micros.PerSecond);

    /// <summary>The date and the time of day at an instant, over the whole range of timestamps.</summary>
    [MethodImpl(Hot.Inline)]
    public (int Days, long TimeOfDay) Split(long instant)
    {
        var days = Micros.Floor(instant, Micros.PerDay);
        var time = unchecked(instant - days * Micros.PerDay) + OffsetAt(instant) * Micros.PerSecond;
        var carried = (time >= Micros.PerDay ? 1 : 0) + (time >> 63);
        return ((int)(days + carried), time - carried * Micros.PerDay);
    }

    /// <summary>
    /// The instant of a wall-clock time: the earlier one if it comes twice, a later one if it is skipped.
    /// </summary>
    /// <exception cref="OverflowException">It is out of the range of timestamps.</exception>
    public long ToInstant(long local) => checked(local - OffsetOfLocal(local) * Micros.PerSecond);

    /// <inheritdoc cref="ToInstant(long)"/>
    public long ToInstant(int days, long timeOfDay) =>
        TryToInstant(days, timeOfDay, out var instant) ? instant : throw new OverflowException();

    [MethodImpl(Hot.Inline)]
    public bool TryToInstant(int days, long timeOfDay, out long instant)
    {
        if (days is <= -Micros.SafeDays or >= Micros.SafeDays || (ulong)timeOfDay > Micros.PerDay)
        {
            return TryToFarInstant(days, timeOfDay, out instant);
        }

        var local = days * Micros.PerDay + timeOfDay;
        instant = local - (IsFixed ? _offsetSeconds : OffsetOfLocal(local)) * Micros.PerSecond;
        return true;
    }

    /// <summary>Moves the wall clock to another date and time, keeping the offset if that time comes twice.</summary>
    /// <exception cref="OverflowException">The result is out of the range of timestamps.</exception>
    public long Move(long instant, int days, long timeOfDay)
    {
        var offset = OffsetAt(instant);
        var kept = Micros.FromDays(days, timeOfDay - offset * Micros.PerSecond);
        return OffsetAt(kept) == offset ? kept : ToInstant(days, timeOfDay);
    }

    public override bool Equals(object? obj) => obj is Zone other && other.Id == Id;

    Func<object> IRebuilt.Recipe()
    {
        var id = Id;
        return () => Of(id);
    }

    public override int GetHashCode() => Id.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Id;

    protected virtual int OffsetOfInstant(long instant) => _offsetSeconds;

    protected virtual int OffsetOfLocal(long local) => _offsetSeconds;

    private bool TryToFarInstant(int days, long timeOfDay, out long instant)
    {
        var local = (Int128)days * Micros.PerDay + timeOfDay;
        var wide = local - OffsetOfLocal(long.CreateSaturating(local)) * Micros.PerSecond;
        instant = (long)wide;
        return instant == wide;
    }
}
