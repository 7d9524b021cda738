using Frames.Columnar.Numbers;
using Frames.Columnar.Text;

namespace Frames.Columnar.Time;

/// <summary>Writes a timestamp by the parts of a <see cref="DateTimePattern"/>, with English names.</summary>
internal static class PatternFormatter
{
    private static readonly string[] Quarters = ["1st quarter", "2nd quarter", "3rd quarter", "4th quarter"];

    public static Utf8Builder Format(PatternPart[] parts, Utf8Builder text, long instant, Zone zone)
    {
        var (days, time) = zone.Split(instant);
        var (year, month, day) = Gregorian.Split(days);
        var (hour, quarter, nanos) = (time / Micros.PerHour, (month + 2) / 3, time % Micros.PerSecond * 1000);
        var shownYear = year < 1 && Array.Exists(parts, part => part.Letter == 'G') ? 1 - year : year;
        foreach (var (letter, count, plain) in parts)
        {
            _ = letter switch
            {
                'G' when count < 4 => text.Append(year > 0 ? "AD" : "BC"),
                'G' => text.Append(year > 0 ? "Anno Domini" : "Before Christ"),
                'y' when count == 2 => text.AppendNumber(Math.Abs(shownYear) % 100, 2),
                'y' => text.Append(count >= 4 && shownYear >= (long)Digits.PowersOfTen[count] ? "+" : "")
                    .AppendNumber(shownYear, count),
                'M' or 'L' when count > 2 => AppendName(text, Gregorian.MonthNames[month - 1], count),
                'M' or 'L' => text.AppendNumber(month, count),
                'Q' or 'q' when count == 4 => text.Append(Quarters[quarter - 1]),
                'Q' or 'q' when count == 3 => text.Append('Q').AppendNumber(quarter),
                'Q' or 'q' => text.AppendNumber(quarter, count),
                'd' => text.AppendNumber(day, count),
                'D' => text.AppendNumber(Gregorian.DayOfYear(days), count),
                'E' => AppendName(text, Gregorian.DayNames[Gregorian.Weekday(days)], count),
                'F' => text.AppendNumber((day - 1) % 7 + 1),
                'a' => text.Append(hour < 12 ? "AM" : "PM"),
                'H' => text.AppendNumber(hour, count),
                'k' => text.AppendNumber(hour == 0 ? 24 : hour, count),
                'K' => text.AppendNumber(hour % 12, count),
                'h' => text.AppendNumber((hour + 11) % 12 + 1, count),
                'm' => text.AppendNumber(time / Micros.PerMinute % 60, count),
                's' => text.AppendNumber(time / Micros.PerSecond % 60, count),
                'S' => text.AppendNumber(nanos / (long)Digits.PowersOfTen[9 - count], count),
                'V' => text.Append(zone.Id),
                'z' when count == 4 => text.Append(ZoneNames.LongName(zone.AbbreviationAt(instant), zone)),
                'z' => text.Append(zone.AbbreviationAt(instant)),
                'O' or 'X' or 'x' or 'Z' => AppendOffset(text, zone.OffsetAt(instant), letter, count),
                _ => text.Append(plain),
            };
        }

        return text;
    }

    private static Utf8Builder AppendName(Utf8Builder text, string name, int count) =>
        text.Append(count == 4 ? name : name.AsSpan(0, 3));

    private static Utf8Builder AppendOffset(Utf8Builder text, int seconds, char letter, int count)
    {
        var (sign, size) = (seconds < 0 ? '-' : '+', Math.Abs(seconds));
        switch (letter, count)
        {
            case ('O', _) or ('Z', 4) when seconds == 0:
                return text.Append("GMT");
            case ('O' or 'Z', 4):
                return Zone.AppendOffset(text.Append("GMT"), seconds, colons: true);
            case ('O', _):
                text.Append("GMT").Append(sign).AppendNumber(size / 3600);
                var rest = Zone.AppendOffset(new Utf8Builder(), seconds, colons: true).Written[3..];
                return size % 3600 == 0 ? text : text.Append(rest);
            case ('X', _) or ('Z', 5) when seconds == 0:
                return text.Append('Z');
            case ('X' or 'x', 1) when size / 60 % 60 == 0:
                return text.Append(sign).AppendNumber(size / 3600, 2);
            default:
                var colons = count == 5 || (count == 3 && letter != 'Z');
                return Zone.AppendOffset(text, count >= 4 ? seconds : seconds - seconds % 60, colons);
        }
    }
}
