using System.Text;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;

namespace Frames.Columnar.Time;

/// <summary>
/// Reads text by the parts of a <see cref="DateTimePattern"/>. It is strict: each field must be in range, and fields
/// that overlap must agree. A copy of the parser is the point to which a failed optional section returns.
/// </summary>
internal ref struct PatternParser(ReadOnlySpan<byte> text)
{
    private TextCursor _cursor = new(text);
    private long? _year, _era, _month, _day, _dayOfYear, _hour, _hourOfHalf, _half, _minute, _second, _nanos;
    private Zone? _zone;

    public static bool TryParse(
        ReadOnlySpan<PatternPart> parts, ReadOnlySpan<byte> text, out int days, out long timeOfDay, out Zone? zone)
    {
        var parser = new PatternParser(text);
        var matched = parser.Read(parts) && parser._cursor.AtEnd;
        zone = parser._zone;
        return parser.ResolveDate(out days) & parser.ResolveTime(out timeOfDay) && matched;
    }

    private static bool Set(ref long? field, long value, long min, long max)
    {
        var agrees = (field ?? value) == value;
        field = value;
        return agrees && value >= min && value <= max;
    }

    private static int LengthOfSection(ReadOnlySpan<PatternPart> parts)
    {
        var length = 0;
        for (var depth = 1; depth > 0; length++)
        {
            depth += parts[length].Letter switch { '[' => 1, ']' => -1, _ => 0 };
        }

        return length - 1;
    }

    private bool Read(ReadOnlySpan<PatternPart> parts)
    {
        for (var i = 0; i < parts.Length; i++)
        {
            var rest = parts[(i + 1)..];
            if (parts[i].Letter == '[')
            {
                var length = LengthOfSection(rest);
                var attempt = this;
                this = attempt.Read(rest[..length]) ? attempt : this;
                i += length + 1;
            }
            else if (!(parts[i].IsNumber ? ReadNumber(parts[i], rest) : ReadText(parts[i])))
            {
                return false;
            }
        }

        return true;
    }

    private bool ReadNumber(PatternPart part, scoped ReadOnlySpan<PatternPart> rest)
    {
        var (letter, count, _) = part;
        var isFullYear = letter == 'y' && count != 2;
        var (negative, positive) = (isFullYear && _cursor.Skip('-'), isFullYear && count >= 4 && _cursor.Skip('+'));

        // A number of varying width leaves enough digits for the numbers of fixed width that follow it at once.
        var reserved = 0;
        for (var i = 0; part.FixedDigits == 0 && i < rest.Length && rest[i].FixedDigits > 0; i++)
        {
            reserved += rest[i].FixedDigits;
        }

        var min = letter == 'S' ? 1 : count;
        var max = part.FixedDigits > 0 || letter == 'S' ? count : letter == 'D' && count == 2 ? 3 : 18;
        var available = _cursor.CountDigits();
        var digits = Math.Clamp(available - reserved, min, max);
        if (available < digits || (isFullYear && count >= 4 && !negative && positive != digits > count))
        {
            return false;
        }

        var value = _cursor.TakeDigits(digits);
        return letter switch
        {
            'y' => Set(ref _year, count == 2 ? 2000 + value : negative ? -value : value, int.MinValue, int.MaxValue),
            'M' or 'L' => Set(ref _month, value, 1, 12),
            'd' => Set(ref _day, value, 1, 31),
            'D' => Set(ref _dayOfYear, value, 1, 366),
            'H' => Set(ref _hour, value, 0, 23),
            'k' => value is >= 1 and <= 24 && Set(ref _hour, value % 24, 0, 23),
            'K' => Set(ref _hourOfHalf, value, 0, 11),
            'h' => value is >= 1 and <= 12 && Set(ref _hourOfHalf, value % 12, 0, 11),
            'm' => Set(ref _minute, value, 0, 59),
            's' => Set(ref _second, value, 0, 59),
            _ => Set(ref _nanos, value * (long)Digits.PowersOfTen[9 - digits], 0, long.MaxValue),
        };
    }

    private bool ReadText(PatternPart part)
    {
        var isLong = part.Count == 4;
        switch (part.Letter)
        {
            case 'G':
                var isCommonEra = _cursor.Skip(isLong ? "Anno Domini"u8 : "AD"u8);
                return (isCommonEra || _cursor.Skip(isLong ? "Before Christ"u8 : "BC"u8))
                    && Set(ref _era, isCommonEra ? 1 : 0, 0, 1);
            case 'a':
                var isAfternoon = _cursor.Skip("PM"u8);
                return (isAfternoon || _cursor.Skip("AM"u8)) && Set(ref _half, isAfternoon ? 1 : 0, 0, 1);
            case 'M' or 'L':
                for (var month = 1; month <= 12; month++)
                {
                    var name = Gregorian.MonthNames[month - 1];
                    if (_cursor.Skip(isLong ? name : name.AsSpan(0, 3)))
                    {
                        return Set(ref _month, month, 1, 12);
                    }
                }

                return false;
            case 'V' or 'z':
                return (part.Letter == 'z' && ReadZoneName(isLong)) || ReadZoneId();
            case 'O':
            case 'Z' when isLong:
                return _cursor.Skip("GMT"u8) && (_cursor.Next is '+' or '-' ? ReadZoneId() : SetOffset(0));
            case 'X' or 'x' or 'Z':
                return ReadOffset(part.Letter, part.Letter == 'Z' && part.Count < 4 ? 2 : part.Count);
            default:
                return _cursor.Skip(part.Text);
        }
    }

    private bool ReadZoneName(bool isLong)
    {
        foreach (var (abbreviation, name, zoneId) in ZoneNames.Known)
        {
            // UTC and GMT may lead an offset, so they are read as ids.
            if ((isLong || abbreviation != zoneId) && _cursor.Skip(isLong ? name : abbreviation))
            {
                return Zone.TryFind(zoneId, out _zone);
            }
        }

        return false;
    }

    private bool ReadZoneId()
    {
        const int LongestId = 32;
        for (var length = Math.Min(_cursor.Rest.Length, LongestId); length > 0; length--)
        {
            if (Zone.TryFind(Encoding.UTF8.GetString(_cursor.Rest[..length]), out _zone))
            {
                _cursor.Rest = _cursor.Rest[length..];
                return true;
            }
        }

        return false;
    }

    private bool ReadOffset(char letter, int form)
    {
        if (_cursor.Next is not ('+' or '-'))
        {
            return (letter == 'X' || (letter == 'Z' && form == 5)) && _cursor.Skip("Z"u8) && SetOffset(0);
        }

        var (sign, colons) = (_cursor.TakeSign(), form is 3 or 5);
        var (hour, minute) = (TakePair(colon: false), TakePair(colons));
        var second = form >= 4 ? TakePair(colons) : null;
        return hour is not null && (minute is not null || form == 1) && (minute ?? 0) < 60 && (second ?? 0) < 60
            && SetOffset(sign * (hour.Value * 3600 + (minute ?? 0) * 60 + (second ?? 0)));
    }

    private int? TakePair(bool colon)
    {
        var attempt = _cursor;
        if ((colon && !attempt.Skip(':')) || attempt.CountDigits() < 2)
        {
            return null;
        }

        _cursor = attempt;
        return (int)_cursor.TakeDigits(2);
    }

    private bool SetOffset(int seconds)
    {
        _zone = seconds == 0 ? Zone.Utc : Zone.OfOffset(seconds);
        return Math.Abs(seconds) <= 18 * 3600;
    }

    private readonly bool ResolveDate(out int days)
    {
        var year = _era == 0 ? 1 - (_year ?? 1970) : _year ?? 1970;
        var isInEra = _era is null || _year is null or > 0;
        if (_dayOfYear is not { } dayOfYear)
        {
            return Gregorian.TryToDays(year, _month ?? 1, _day ?? 1, out days) && isInEra;
        }

        var valid = Gregorian.TryToDays(year, 1, 1, out days) && isInEra;
        days = unchecked(days + (int)dayOfYear - 1);
        var date = Gregorian.Split(days);
        return valid && date == (year, _month ?? date.Month, _day ?? date.Day);
    }

    private readonly bool ResolveTime(out long timeOfDay)
    {
        var hour = _hour ?? (_half ?? 0) * 12 + (_hourOfHalf ?? 0);
        timeOfDay = hour * Micros.PerHour + (_minute ?? 0) * Micros.PerMinute + (_second ?? 0) * Micros.PerSecond
            + (_nanos ?? 0) / 1000;
        return (_half ?? hour / 12) == hour / 12 && (_hourOfHalf ?? hour % 12) == hour % 12;
    }
}
