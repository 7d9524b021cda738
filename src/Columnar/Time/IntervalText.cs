using System.Text;
using Frames.Columnar.Text;
using Frames.Columnar.Types;

namespace Frames.Columnar.Time;

/// <summary>Intervals to and from text. Year-month values are months, and day-time values are microseconds.</summary>
internal static class IntervalText
{
    private static readonly (string Name, IntervalField Field, long Size)[] Units =
    [
        ("year", IntervalField.Year, 12),
        ("month", IntervalField.Month, 1),
        ("week", IntervalField.Day, 7),
        ("day", IntervalField.Day, 1),
        ("hour", IntervalField.Hour, Micros.PerHour),
        ("minute", IntervalField.Minute, Micros.PerMinute),
        ("second", IntervalField.Second, Micros.PerSecond),
        ("millisecond", IntervalField.Second, Micros.PerMillisecond),
        ("microsecond", IntervalField.Second, 1),
    ];

    /// <summary>The months or microseconds in one of a unit.</summary>
    public static long Size(this IntervalField field) => field switch
    {
        IntervalField.Year => 12,
        IntervalField.Month => 1,
        IntervalField.Day => Micros.PerDay,
        IntervalField.Hour => Micros.PerHour,
        IntervalField.Minute => Micros.PerMinute,
        _ => Micros.PerSecond,
    };

    /// <summary>
    /// Reads the fields of a type, bare (<c>-1 02:03</c>) or as a literal (<c>INTERVAL '1-2' YEAR TO MONTH</c>).
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> text, AnsiIntervalType type, out long value)
    {
        var cursor = new TextCursor(TextCursor.Trim(text));
        var isLiteral = cursor.Skip("interval"u8);
        var valid = !isLiteral || cursor.SkipSpaces();
        var sign = cursor.TakeSign();
        if (isLiteral)
        {
            valid &= cursor.Skip('\'');
            sign *= cursor.TakeSign();
        }

        cursor.Rest = cursor.CountDigits() > 18 ? cursor.Rest.TrimStart((byte)'0') : cursor.Rest;
        valid &= cursor.TakeDigits(1, 18, out var leading);
        var total = (Int128)leading * type.Start.Size();
        for (var field = type.Start + 1; field <= type.End; field++)
        {
            valid &= cursor.Skip(Separator(field)) & cursor.TakeDigits(1, 2, out var count);
            valid &= count * field.Size() < (field - 1).Size();
            total += count * field.Size();
        }

        if (type.End == IntervalField.Second && cursor.Skip('.'))
        {
            valid &= cursor.CountDigits() is >= 1 and <= 9;
            total += cursor.TakeFraction(6);
        }

        if (isLiteral)
        {
            valid &= cursor.Skip('\'');
            foreach (var word in type.SimpleString.Split(' ').Skip(1))
            {
                valid &= cursor.SkipSpaces() && cursor.Skip(Encoding.ASCII.GetBytes(word));
            }
        }

        total *= sign;
        value = type is YearMonthIntervalType ? (int)total : (long)total;
        return valid && cursor.AtEnd && value == total;
    }

    /// <summary>
    /// Reads amounts with units, such as <c>interval 1 year -2 days 3.5 seconds</c>, and the range of those units.
    /// </summary>
    public static bool TryParseUnits(
        ReadOnlySpan<byte> text, out CalendarInterval value, out IntervalField start, out IntervalField end)
    {
        (value, start, end) = (default, IntervalField.Second, IntervalField.Year);
        var cursor = new TextCursor(TextCursor.Trim(text));
        if ((cursor.Skip("interval"u8) && !cursor.SkipSpaces()) || cursor.AtEnd)
        {
            return false;
        }

        Int128 months = 0, days = 0, micros = 0;
        while (!cursor.AtEnd)
        {
            if (!TakeAmount(ref cursor, out var field, out var amount))
            {
                return false;
            }

            months += field <= IntervalField.Month ? amount : 0;
            days += field == IntervalField.Day ? amount : 0;
            micros += field > IntervalField.Day ? amount : 0;
            (start, end) = (field < start ? field : start, field > end ? field : end);
        }

        value = new((int)months, (int)days, (long)micros);
        return (months, days, micros) == (value.Months, value.Days, value.Microseconds);
    }

    /// <summary>Writes an interval as a literal of its type: <c>INTERVAL '1 02' DAY TO HOUR</c>.</summary>
    public static Utf8Builder AppendInterval(this Utf8Builder text, long value, AnsiIntervalType type)
    {
        var rest = AppendFields(text.Append("INTERVAL '"u8), value, type.Start, type.End);
        text.AppendFraction(type.End == IntervalField.Second ? rest : 0, 6);
        return text.Append('\'').Append(type.Sql.AsSpan("INTERVAL".Length));
    }

    /// <summary>Writes all the fields of an interval's kind: <c>1-2</c> or <c>1 02:03:04.000000000</c>.</summary>
    public static Utf8Builder AppendIntervalFields(this Utf8Builder text, long value, AnsiIntervalType type)
    {
        if (type is YearMonthIntervalType)
        {
            AppendFields(text, value, IntervalField.Year, IntervalField.Month);
            return text;
        }

        var micros = AppendFields(text, value, IntervalField.Day, IntervalField.Second);
        return text.Append('.').AppendNumber(micros * 1000, 9);
    }

    /// <summary>Writes the units that are not zero: <c>1 years 25 days 1.5 seconds</c>.</summary>
    public static Utf8Builder AppendInterval(this Utf8Builder text, CalendarInterval value)
    {
        var (start, micros) = (text.Length, value.Microseconds);
        Append(value.Months / 12, " years ");
        Append(value.Months % 12, " months ");
        Append(value.Days, " days ");
        Append(micros / Micros.PerHour, " hours ");
        Append(micros % Micros.PerHour / Micros.PerMinute, " minutes ");
        micros %= Micros.PerMinute;
        if (micros == 0 && text.Length > start)
        {
            text.Length--;
            return text;
        }

        var (seconds, fraction) = Math.DivRem(Math.Abs(micros), Micros.PerSecond);
        return text.Append(micros < 0 ? "-" : "").AppendNumber(seconds).AppendFraction(fraction, 6).Append(" seconds");

        Utf8Builder Append(long amount, string unit) => amount == 0 ? text : text.AppendNumber(amount).Append(unit);
    }

    private static char Separator(IntervalField field) =>
        field switch { IntervalField.Month => '-', IntervalField.Hour => ' ', _ => ':' };

    /// <summary>Writes the sign and a range of fields, and returns what is left below the last.</summary>
    private static long AppendFields(Utf8Builder text, long value, IntervalField start, IntervalField end)
    {
        text.Append(value < 0 ? "-"u8 : ""u8);
        for (var field = start; field <= end; field++)
        {
            (var count, value) = Math.DivRem(value, field.Size());
            text.Append(Separator(field), field == start ? 0 : 1);
            text.AppendNumber((long)Int128.Abs(count), field > IntervalField.Day ? 2 : 1);
        }

        return Math.Abs(value);
    }

    private static bool TakeAmount(ref TextCursor cursor, out IntervalField field, out Int128 amount)
    {
        (field, amount) = (default, 0);
        var sign = cursor.TakeSign();
        cursor.SkipSpaces();
        var digits = cursor.CountDigits();
        var whole = digits <= 19 ? unchecked((ulong)cursor.TakeDigits(digits)) : 0;
        var hasPoint = cursor.Skip('.');
        var places = hasPoint ? cursor.CountDigits() : 0;
        var fraction = hasPoint ? cursor.TakeFraction(6) : 0;
        if (digits + places == 0 || places > 9 || !cursor.SkipSpaces())
        {
            return false;
        }

        foreach (var unit in Units)
        {
            if (cursor.Skip(Encoding.ASCII.GetBytes(unit.Name)))
            {
                cursor.Skip("s"u8);
                (field, amount) = (unit.Field, sign * ((Int128)whole * unit.Size + fraction));
                return (!hasPoint || unit.Size == Micros.PerSecond) && (cursor.SkipSpaces() || cursor.AtEnd);
            }
        }

        return false;
    }
}
