using System.Text;
using Frames.Columnar.Time;

namespace Frames.Formats.Text;

/// <summary>
/// A date as it reads if the day comes first and if the month does, and the time of day that follows it.
/// </summary>
/// <param name="DayFirst">
/// The day number, or null if there is no such date. Both are alike if the text leaves no doubt.
/// </param>
/// <param name="MonthFirst">The same for the other order.</param>
/// <param name="TimeOfDay">Microseconds since midnight, or null if no time is given.</param>
/// <param name="Zone">The zone, if one is given.</param>
internal readonly record struct SpelledDate(int? DayFirst, int? MonthFirst, long? TimeOfDay, Zone? Zone);

/// <summary>
/// Reads dates as people write them: 2024-01-31, 2024/1/31, 31.01.2024, 1/31/24, 31-Jan-2024, January 31, 2024 and
/// 2024年1月31日, each with or without a time such as 8:05 PM or 20:05:00.5+01:00.
/// </summary>
internal ref struct DateSpelling
{
    // As in POSIX, a year of two digits lies from 1969 to 2068.
    private const int Pivot = 69;

    private ReadOnlySpan<byte> _rest;

    public static SpelledDate? Parse(ReadOnlySpan<byte> text)
    {
        var reader = new DateSpelling { _rest = text };
        if (reader.ReadDate() is not (var dayFirst, var monthFirst) || (dayFirst ?? monthFirst) is null)
        {
            return null;
        }

        return reader._rest.IsEmpty ? new SpelledDate(dayFirst, monthFirst, null, null)
            : (reader.Skip(", "u8) || reader.Skip(" "u8) || reader.Skip("T"u8))
                && reader.ReadTime(out var zone) is { } time
                ? new SpelledDate(dayFirst, monthFirst, time, zone)
                : null;
    }

    private static int? Day(int year, int month, int day) =>
        Gregorian.TryToDays(year, month, day, out var days) ? days : null;

    private static (int?, int?) Certain(int? day) => (day, day);

    private (int? DayFirst, int? MonthFirst)? ReadDate()
    {
        if (MonthName() is { } named)
        {
            return Skip(" "u8) && Number(1, 2) is { } dayOfMonth && (Skip(", "u8) || Skip(" "u8))
                && Number(4, 4) is { } fullYear
                ? Certain(Day(fullYear, named, dayOfMonth))
                : null;
        }

        if (Number(4, 4) is { } leadingYear)
        {
            var between = Separator();
            return (between is not (null or ' ') || Skip("年"u8)) && Number(1, 2) is { } month
                && (between is null ? Skip("月"u8) : Separator() == between) && Number(1, 2) is { } day
                && (between is not null || Skip("日"u8))
                    ? Certain(Day(leadingYear, month, day))
                    : null;
        }

        var length = _rest.Length;
        if (Number(1, 2) is not { } first || Separator() is not { } separator)
        {
            return null;
        }

        var name = MonthName();
        if ((name ?? Number(1, 2)) is not { } second || Separator() != separator)
        {
            return null;
        }

        // Without a full year or a month's name, 1.2.24 and 10-11-12 are as likely to be a version and a code.
        var mayBeShort = name is not null || separator == '/' || (separator == '.' && length - _rest.Length == 6);
        if ((Number(4, 4) ?? (mayBeShort && Number(2, 2) is { } brief
            ? brief + (brief < Pivot ? 2000 : 1900)
            : null)) is not { } year)
        {
            return null;
        }

        // Nobody puts the month first with dots.
        return name is not null || separator == '.' ? Certain(Day(year, second, first))
            : separator == ' ' ? null
            : (Day(year, second, first), Day(year, first, second));
    }

    private long? ReadTime(out Zone? zone)
    {
        zone = null;
        if (Number(1, 2) is not { } hour || !Skip(":"u8) || Number(2, 2) is not (< 60 and var minute)
            || (Skip(":"u8) ? Number(2, 2) : 0) is not (< 60 and var second))
        {
            return null;
        }

        var micros = 0L;
        if (Skip("."u8) || Skip(","u8))
        {
            for (var place =
                Micros.PerSecond / 10; _rest is [>= (byte)'0' and <= (byte)'9', ..]; place /= 10, _rest = _rest[1..])
            {
                micros += (_rest[0] - '0') * place;
            }
        }

        Skip(" "u8);
        Skip("\u202F"u8);
        var isAfternoon = Skip("PM"u8);
        if (isAfternoon || Skip("AM"u8))
        {
            hour = hour is < 1 or > 12 ? 24 : (hour % 12) + (isAfternoon ? 12 : 0);
            Skip(" "u8);
        }

        zone = Skip("UTC"u8) || Skip("GMT"u8) ? Zone.Utc : null;
        if (!_rest.IsEmpty)
        {
            if (!Zone.TryParseOffset(_rest, out var offset))
            {
                return null;
            }

            zone = offset == 0 ? Zone.Utc : Zone.OfOffset(offset);
        }

        return hour < 24
            ? (hour * Micros.PerHour) + (minute * Micros.PerMinute) + (second * Micros.PerSecond) + micros
            : null;
    }

    private bool Skip(ReadOnlySpan<byte> expected)
    {
        var found = _rest.StartsWith(expected)
            || (_rest.Length >= expected.Length && Ascii.EqualsIgnoreCase(_rest[..expected.Length], expected));
        _rest = found ? _rest[expected.Length..] : _rest;
        return found;
    }

    private char? Separator()
    {
        if (_rest is not [(byte)'-' or (byte)'/' or (byte)'.' or (byte)' ', ..])
        {
            return null;
        }

        var separator = (char)_rest[0];
        _rest = _rest[1..];
        return separator;
    }

    /// <summary>Takes a run of digits, if it has between so many.</summary>
    private int? Number(int fewest, int most)
    {
        var (count, value) = (0, 0);
        for (; count <= most && count < _rest.Length && char.IsAsciiDigit((char)_rest[count]); count++)
        {
            value = (value * 10) + _rest[count] - '0';
        }

        if (count < fewest || count > most)
        {
            return null;
        }

        _rest = _rest[count..];
        return value;
    }

    private int? MonthName()
    {
        var length = 0;
        while (length < _rest.Length && char.IsAsciiLetter((char)_rest[length]))
        {
            length++;
        }

        for (var month = 0; month < 12 && length >= 3; month++)
        {
            var name = Gregorian.MonthNames[month];
            if (length <= name.Length && Ascii.EqualsIgnoreCase(_rest[..length], name.AsSpan(0, length)))
            {
                _rest = _rest[length..];
                return month + 1;
            }
        }

        return null;
    }
}
