using Frames.Columnar.Text;

namespace Frames.Columnar.Time;

/// <summary>Writes a timestamp as Spark 2 did. <see cref="LegacyParser"/> describes its weeks and fractions.</summary>
internal static class LegacyFormatter
{
    public static Utf8Builder Format(PatternPart[] parts, Utf8Builder text, long instant, Zone zone, bool inDocument)
    {
        var (gregorian, time) = zone.Split(instant);
        var days = HybridCalendar.FromGregorian(gregorian);
        var (year, month, day) = HybridCalendar.Split(days);
        var weekYear = HybridCalendar.Split((int)LegacyParser.StartOfWeek(days) + 6).Year;
        var fraction = time % Micros.PerSecond;
        foreach (var part in parts)
        {
            var count = part.Count;
            _ = part.Letter switch
            {
                'G' => text.Append(year > 0 ? "AD" : "BC"),
                'y' => AppendYear(text, year, count),
                'Y' => AppendYear(text, weekYear, count),
                'w' => text.AppendNumber(WeekSince(HybridCalendar.ToDays(weekYear, 1, 1)), count),
                'W' => text.AppendNumber(WeekSince(HybridCalendar.ToDays(year, month, 1)), count),
                'D' => text.AppendNumber(days - HybridCalendar.ToDays(year, 1, 1) + 1, count),
                'd' => text.AppendNumber(day, count),
                'F' => text.AppendNumber((day - 1) / 7 + 1, count),
                'u' => text.AppendNumber(Gregorian.Weekday(days) + 1, count),
                'E' => text.Append(Gregorian.DayNames[Gregorian.Weekday(days)].AsSpan()[..(count < 4 ? 3 : ^0)]),
                'S' when inDocument => text.AppendNumber((long)(fraction * Math.Pow(10, count) / 1e6), count),
                'S' => text.AppendNumber(fraction / Micros.PerMillisecond, count),
                'Z' => AsToday(part with { Count = 1 }),
                'M' or 'L' or 'z' => AsToday(part with { Count = Math.Min(count, 4) }),
                _ => AsToday(part),
            };
        }

        return text;

        long WeekSince(long first) => (days - LegacyParser.StartOfWeek(first)) / 7 + 1;

        Utf8Builder AsToday(PatternPart part) =>
            part.Text is { } plain ? text.Append(plain) : PatternFormatter.Format([part], text, instant, zone);
    }

    private static Utf8Builder AppendYear(Utf8Builder text, int year, int count)
    {
        var ofEra = year > 0 ? year : 1 - year;
        return text.AppendNumber(count == 2 ? ofEra % 100 : ofEra, count);
    }
}
