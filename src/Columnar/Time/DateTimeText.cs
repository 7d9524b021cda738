using System.Text;
using Frames.Columnar.Text;

namespace Frames.Columnar.Time;

/// <summary>Dates, times and timestamps to and from the text of casts and literals.</summary>
internal static class DateTimeText
{
    private static readonly FixedLayout UsualDate = DateTimePattern.LayoutOf("yyyy-MM-dd");
    private static readonly FixedLayout UsualTimestamp = DateTimePattern.LayoutOf("yyyy-MM-dd HH:mm:ss");
    private static readonly FixedLayout IsoTimestamp = DateTimePattern.LayoutOf("yyyy-MM-dd'T'HH:mm:ss");

    /// <summary>Reads <c>[+-]yyyy[-m[-d]]</c>. After the day, a space or a T may lead anything.</summary>
    public static bool TryParseDate(ReadOnlySpan<byte> text, out int days)
    {
        if (UsualDate.TryParse(text, out days, out _))
        {
            return true;
        }

        var cursor = new TextCursor(TextCursor.Trim(text));
        return TakeDate(ref cursor, maxYearDigits: 7, out days, out var hasDay)
            && (cursor.AtEnd || (hasDay && cursor.Next is ' ' or 'T'));
    }

    /// <summary>
    /// Reads a date, a time of today or both, as an instant. A zone in the text wins over the given one.
    /// </summary>
    public static bool TryParseTimestamp(ReadOnlySpan<byte> text, Zone zone, out long instant)
    {
        instant = 0;
        if (!TrySplit(text, out var date, out var time, out var zoneText))
        {
            return false;
        }

        if (date is { } days && Zone.TryParseOffset(zoneText, out var offset))
        {
            return Zone.Utc.TryToInstant(days, time - offset * Micros.PerSecond, out instant);
        }

        var actual = zone;
        return (zoneText.IsEmpty || Zone.TryFind(Encoding.UTF8.GetString(zoneText), out actual))
            && actual.TryToInstant(date ?? actual.Split(Now()).Days, time, out instant);
    }

    /// <summary>Reads a wall-clock time. A zone in the text is ignored or, unless allowed, refused.</summary>
    public static bool TryParseTimestampNtz(ReadOnlySpan<byte> text, bool allowZone, out long local)
    {
        local = 0;
        return TrySplit(text, out var date, out var time, out var zoneText)
            && date is { } days
            && (zoneText.IsEmpty || (allowZone && Zone.TryFind(Encoding.UTF8.GetString(zoneText), out _)))
            && Zone.Utc.TryToInstant(days, time, out local);
    }

    /// <summary>Whether the text is a timestamp that names its zone.</summary>
    public static bool HasZone(ReadOnlySpan<byte> text) => TrySplit(text, out _, out _, out var zone) && !zone.IsEmpty;

    /// <summary>Reads <c>[T]h:m[:s[.f]] [AM|PM]</c>, to the microsecond.</summary>
    public static bool TryParseTime(ReadOnlySpan<byte> text, out long nanos)
    {
        text = TextCursor.Trim(text);
        var half = text.Length > 2 && (text[^1] | 32) == 'm' ? "ap".IndexOf((char)(text[^2] | 32)) : -1;
        var valid = TrySplit(half < 0 ? text : text[..^2], out var date, out var time, out var zone);
        if (half >= 0)
        {
            valid &= time / Micros.PerHour is >= 1 and <= 12;
            time = time % (12 * Micros.PerHour) + half * 12 * Micros.PerHour;
        }

        nanos = time * 1000;
        return valid && date is null && zone.IsEmpty;
    }

    /// <summary>
    /// Reads <c>epoch</c>, <c>now</c>, <c>today</c>, <c>yesterday</c> or <c>tomorrow</c> as an instant.
    /// </summary>
    public static long? ParseSpecial(string text, Zone zone, long now)
    {
        var words = text.Trim().Split(' ', 2, StringSplitOptions.TrimEntries);
        var word = words[0].ToLowerInvariant();
        if (word is not ("epoch" or "now" or "today" or "yesterday" or "tomorrow")
            || (words.Length > 1 && (word == "now" || !Zone.TryFind(words[1], out _))))
        {
            return null;
        }

        var days = word switch { "yesterday" => -1, "tomorrow" => 1, _ => 0 };
        return word switch { "epoch" => 0, "now" => now, _ => zone.ToInstant(zone.Split(now).Days + days, 0) };
    }

    /// <summary>The present instant.</summary>
    public static long Now() => (DateTime.UtcNow - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static Utf8Builder AppendDate(this Utf8Builder text, int days)
    {
        if (UsualDate.TryFormat(text, days, 0))
        {
            return text;
        }

        var (year, month, day) = Gregorian.Split(days);
        text.Append(year > 9999 ? "+"u8 : ""u8).AppendNumber(year, 4);
        return text.Append('-').AppendNumber(month, 2).Append('-').AppendNumber(day, 2);
    }

    /// <summary>
    /// Writes an instant as a zone's clock shows it. For a wall-clock time, pass <see cref="Zone.Utc"/>.
    /// </summary>
    public static Utf8Builder AppendTimestamp(this Utf8Builder text, long instant, Zone zone)
    {
        var (days, time) = zone.Split(instant);
        return UsualTimestamp.TryFormat(text, days, time)
            ? text.AppendFraction(time % Micros.PerSecond, 6)
            : text.AppendDate(days).Append(' ').AppendTime(time * 1000);
    }

    public static Utf8Builder AppendTime(this Utf8Builder text, long nanos)
    {
        var (seconds, fraction) = Math.DivRem(nanos, 1_000_000_000);
        text.AppendNumber(seconds / 3600, 2).Append(':').AppendNumber(seconds / 60 % 60, 2);
        return text.Append(':').AppendNumber(seconds % 60, 2).AppendFraction(fraction, 9);
    }

    private static bool TakeDate(ref TextCursor cursor, int maxYearDigits, out int days, out bool hasDay)
    {
        long month = 1, day = 1;
        (days, hasDay) = (0, false);
        var sign = cursor.TakeSign();
        if (!cursor.TakeDigits(4, maxYearDigits, out var year))
        {
            return false;
        }

        if (cursor.Skip('-'))
        {
            if (!cursor.TakeDigits(1, 2, out month))
            {
                return false;
            }

            hasDay = cursor.Skip('-');
        }

        return (!hasDay || cursor.TakeDigits(1, 2, out day)) && Gregorian.TryToDays(sign * year, month, day, out days);
    }

    private static bool TrySplit(ReadOnlySpan<byte> text, out int? date, out long time, out ReadOnlySpan<byte> zone)
    {
        var length = UsualTimestamp.Length;
        if (text.Length < length || (text.Length > length && char.IsAsciiDigit((char)text[length]))
            || !(text[UsualDate.Length] == 'T' ? IsoTimestamp : UsualTimestamp)
                .TryParse(text[..length], out var days, out time))
        {
            return TrySplitAnyForm(text, out date, out time, out zone);
        }

        var rest = new TextCursor(text[length..]);
        (date, time) = (days, time + (rest.Skip('.') ? rest.TakeFraction(6) : 0));
        zone = TextCursor.Trim(rest.Rest);
        return true;
    }

    private static bool TrySplitAnyForm(
        ReadOnlySpan<byte> text, out int? date, out long time, out ReadOnlySpan<byte> zone)
    {
        var cursor = new TextCursor(TextCursor.Trim(text));
        (date, time) = (null, 0);
        zone = default;
        if (!cursor.Skip('T') && cursor.Rest[cursor.CountDigits()..] is not [(byte)':', ..])
        {
            if (!TakeDate(ref cursor, maxYearDigits: 6, out var days, out var hasDay))
            {
                return false;
            }

            date = days;
            if (!hasDay || !(cursor.Skip(' ') || cursor.Skip('T')))
            {
                return cursor.AtEnd;
            }
        }

        long minute = 0, second = 0, fraction = 0;
        if (!cursor.TakeDigits(1, 2, out var hour) || (cursor.Skip(':') && !cursor.TakeDigits(1, 2, out minute)))
        {
            return false;
        }

        if (cursor.Skip(':'))
        {
            if (!cursor.TakeDigits(1, 2, out second))
            {
                return false;
            }

            fraction = cursor.Skip('.') ? cursor.TakeFraction(6) : 0;
            zone = TextCursor.Trim(cursor.Rest);
        }
        else if (!cursor.AtEnd)
        {
            return false;
        }

        time = hour * Micros.PerHour + minute * Micros.PerMinute + second * Micros.PerSecond + fraction;
        return hour < 24 && minute < 60 && second < 60;
    }
}
