using Frames.Columnar.Text;

namespace Frames.Columnar.Time;

/// <summary>
/// Reads text as Spark 2 did: numbers have any width, blanks before a field and all text after the last are ignored,
/// and dates are those of the <see cref="HybridCalendar"/>. Weeks start on Sunday, and the first holds New Year's Day.
/// </summary>
/// <param name="text">The text.</param>
/// <param name="inDocument">
/// Whether it is from CSV, JSON or XML. There a field that is out of range runs on into the next, and <c>S</c> stands
/// for a digit of the fraction, and not for a count of milliseconds.
/// </param>
internal ref struct LegacyParser(ReadOnlySpan<byte> text, bool inDocument)
{
    private const int Letters = 'z' - 'A' + 1;

    // Each letter's value, and its turn among the fields, since the last one that names a day decides.
    private readonly (int Value, int Turn)[] _fields = new (int, int)[Letters];
    private TextCursor _cursor = new(text);
    private Zone? _zone;

    public static bool TryParse(
        PatternPart[] parts, ReadOnlySpan<byte> text, bool inDocument, out int days, out long timeOfDay, out Zone? zone)
    {
        var parser = new LegacyParser(text, inDocument);
        (days, timeOfDay, zone) = (0, 0, null);
        var fractionDigits = 0;
        for (var i = 0; i < parts.Length; i++)
        {
            fractionDigits += parts[i].Letter == 'S' ? parts[i].Count : 0;
            if (!parser.Read(parts[i], turn: i + 1, abutsNumber: i + 1 < parts.Length && IsNumber(parts[i + 1])))
            {
                return false;
            }
        }

        zone = parser._zone;
        return parser.Resolve(inDocument ? fractionDigits : 3, out days, out timeOfDay);
    }

    /// <summary>The Sunday on or before a day.</summary>
    public static long StartOfWeek(long days) => days - Micros.Since(days + 4, 7);

    private static bool IsNumber(PatternPart part) => part.IsNumber || "YwWFu".Contains(part.Letter);

    // Two digits stand for a year from 80 years ago to 20 years ahead.
    private static int NearYear(int twoDigits)
    {
        var first = DateTime.UtcNow.Year - 80;
        return first + (int)Micros.Since(twoDigits - first, 100);
    }

    private readonly int? Field(char letter) => Turn(letter) > 0 ? _fields[letter - 'A'].Value : null;

    private readonly int Turn(char letter) => _fields[letter - 'A'].Turn;

    private bool Read(PatternPart part, int turn, bool abutsNumber)
    {
        if (part.Text is { } plain)
        {
            return _cursor.Rest.StartsWith(plain) && _cursor.Skip(plain);
        }

        var blanks = _cursor.Rest.Length - _cursor.Rest.TrimStart(" \t"u8).Length;
        _cursor.Rest = _cursor.Rest[blanks..];
        if (part.Letter is 'z' or 'Z' or 'X')
        {
            return (_zone = part.Letter == 'X' ? ReadOffset(part.Count) : ReadZone()) is not null;
        }

        var value = IsNumber(part) ? ReadNumber(part, abutsNumber ? part.Count - blanks : int.MaxValue)
            : part.Letter switch
            {
                'G' => ReadName(["BC", "AD"]),
                'a' => ReadName(["AM", "PM"]),
                'E' => ReadName(Gregorian.DayNames) + 1,
                _ => ReadName(Gregorian.MonthNames) + 1,
            };
        var (letter, stored) = (part.Letter, value) switch
        {
            ('L', _) => ('M', value),
            ('E', _) => ('u', value),
            ('k' or 'h', 0) when !inDocument => ('H', null),
            ('k', _) => ('H', value == 24 ? 0 : value),
            ('h', _) => ('K', value == 12 ? 0 : value),
            _ => (part.Letter, value),
        };
        _fields[letter - 'A'] = (stored ?? 0, turn);
        return stored is not null;
    }

    private int? ReadNumber(PatternPart part, int width)
    {
        var negative = !inDocument && _cursor.Skip('-');
        var digits = Math.Min(_cursor.CountDigits(), width - (negative ? 1 : 0));
        if (digits is < 1 or > 9)
        {
            return null;
        }

        var value = (int)_cursor.TakeDigits(digits);
        return negative ? -value
            : part is { Letter: 'y' or 'Y', Count: <= 2 } && digits == 2 ? NearYear(value)
            : value;
    }

    /// <summary>The place of a name, which may be cut to three letters.</summary>
    private int? ReadName(IReadOnlyList<string> names)
    {
        for (var i = 0; i < names.Count; i++)
        {
            if (_cursor.Skip(names[i]) || (names[i].Length > 3 && _cursor.Skip(names[i].AsSpan(0, 3))))
            {
                return i;
            }
        }

        return null;
    }

    private Zone? ReadZone()
    {
        if (_cursor.Next is '+' or '-')
        {
            return ReadOffset(form: 2);
        }

        if (_cursor.Skip("GMT"u8))
        {
            var length = _cursor.Rest.Length - _cursor.Rest.TrimStart("+-:0123456789"u8).Length;
            return _cursor.Next is '+' or '-' ? TakeOffset(length) : Zone.Utc;
        }

        foreach (var (abbreviation, name, zoneId) in ZoneNames.Known)
        {
            if (_cursor.Skip(name) || _cursor.Skip(abbreviation))
            {
                // A name fixes the offset, whatever the season of the date.
                var (zone, isSummer) = (Zone.Of(zoneId), name.Contains("Daylight") || name.Contains("Summer"));
                return Zone.OfOffset(zone.OffsetAt(Gregorian.ToDays(2020, isSummer ? 7 : 1, 1) * Micros.PerDay));
            }
        }

        return null;
    }

    private Zone? ReadOffset(int form) =>
        _cursor.Skip('Z') ? Zone.Utc
        : TakeOffset(form switch { 1 => "+hh".Length, 2 => "+hhmm".Length, _ => "+hh:mm".Length });

    private Zone? TakeOffset(int length)
    {
        if (_cursor.Rest.Length < length || !Zone.TryParseOffset(_cursor.Rest[..length], out var seconds))
        {
            return null;
        }

        _cursor.Rest = _cursor.Rest[length..];
        return Zone.OfOffset(seconds);
    }

    private readonly bool Resolve(int fractionDigits, out int days, out long timeOfDay)
    {
        var hour = Field('H') ?? (Field('a') ?? 0) * 12L + (Field('K') ?? 0);
        var time = hour * Micros.PerHour + (Field('m') ?? 0) * Micros.PerMinute + (Field('s') ?? 0) * Micros.PerSecond
            + (long)((Field('S') ?? 0) * 1e6 / Math.Pow(10, fractionDigits));
        var date = ResolveDate() + Micros.Floor(time, Micros.PerDay);
        (days, timeOfDay) = (HybridCalendar.ToGregorian((int)date), Micros.Since(time, Micros.PerDay));
        return date == (int)date && (inDocument || (IsTime(hour) && IsDate((int)date)));
    }

    private readonly long ResolveDate()
    {
        var year = Field('y') is { } ofEra ? (Field('G') == 0 ? 1 - ofEra : ofEra) : 1970;
        var weekday = Micros.Since(Field('u') ?? 0, 7);
        if (Turn('Y') > Turn('y'))
        {
            return InWeek(HybridCalendar.ToDays(Field('Y')!.Value, 1, 1), Field('w') ?? 1);
        }

        var months = year * 12L + (Field('M') ?? 1) - 1;
        var first = HybridCalendar.ToDays(Micros.Floor(months, 12), (int)Micros.Since(months, 12) + 1, 1);
        return DecidingLetter() switch
        {
            'D' => HybridCalendar.ToDays(year, 1, 1) + Field('D')!.Value - 1,
            'w' => InWeek(HybridCalendar.ToDays(year, 1, 1), Field('w')!.Value),
            'W' => InWeek(first, Field('W')!.Value),
            'F' => first + Micros.Since(StartOfWeek(first) + weekday - first, 7) + 7L * ((Field('F') ?? 1) - 1),
            _ => HybridCalendar.ToDays(Micros.Floor(months, 12), (int)Micros.Since(months, 12) + 1, Field('d') ?? 1),
        };

        long InWeek(long start, int week) => StartOfWeek(start) + 7L * (week - 1) + weekday;
    }

    // A week names a day only together with a weekday, unless nothing else does.
    private readonly char DecidingLetter()
    {
        var hasDay = Turn('d') + Turn('D') > 0;
        var last = !hasDay && Turn('u') > 0 ? 'F' : 'd';
        foreach (var letter in hasDay && Turn('u') == 0 ? "D" : "DwWF")
        {
            last = Turn(letter) > Turn(last) ? letter : last;
        }

        return last;
    }

    private readonly bool IsTime(long hour) =>
        hour is >= 0 and < 24 && (Field('a') ?? hour / 12) == hour / 12 && (Field('K') ?? hour % 12) == hour % 12
        && Field('m') is null or (>= 0 and < 60) && Field('s') is null or (>= 0 and < 60)
        && Field('S') is null or (>= 0 and < 1000);

    private readonly bool IsDate(int days)
    {
        var (year, month, day) = HybridCalendar.Split(days);
        var weekday = Gregorian.Weekday(days) + 1;
        var ofEra = Field('G') == 0 ? 1 - year : year;
        var isByWeek = Turn('Y') > Turn('y');
        return (Field('u') ?? weekday) == weekday && (isByWeek
            ? Field('w') is null or (>= 1 and <= 53)
            : ofEra > 0 && (Field('y') ?? ofEra) == ofEra && (Field('M') ?? month) == month
                && (Field('d') ?? day) == day && Field('D') is null or (>= 1 and <= 366));
    }
}
