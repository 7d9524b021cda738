using System.Text;
using Frames.Columnar.Text;
using Frames.Columnar.Time;

namespace Frames.Formats.Text;

/// <summary>Reads the text of one value of any type that is not nested.</summary>
internal static class ValueParser
{
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => text.Trim(" \t"u8);

    /// <summary>Appends a value. False, with nothing appended, if the text is not one of the builder's type.</summary>
    public static bool TryAppend(this VectorBuilder column, ReadOnlySpan<byte> text, ValueStyle style)
    {
        if (column.Type is StringType)
        {
            column.AppendBytes(text);
            return true;
        }

        text = Trim(text);
        return column.Type switch
        {
            NumericType => TryAppendNumber(column, text, style),
            BooleanType => column.AppendIf(TryParseBoolean(text, out var flag), flag),
            DateType => column.AppendIf(TryParseDate(text, style, out var days), days),
            TimestampType => column.AppendIf(TryParseTimestamp(text, style, isLocal: false, out var instant), instant),
            TimestampNtzType => column.AppendIf(TryParseTimestamp(text, style, isLocal: true, out var local), local),
            TimeType => column.AppendIf(TryParseTime(text, style, out var nanos), nanos),
            YearMonthIntervalType type =>
                column.AppendIf(IntervalText.TryParse(text, type, out var months), (int)months),
            DayTimeIntervalType type => column.AppendIf(IntervalText.TryParse(text, type, out var micros), micros),
            CalendarIntervalType =>
                column.AppendIf(IntervalText.TryParseUnits(text, out var interval, out _, out _), interval),
            BinaryType => column.TryAppendBase64(text),
            _ => false,
        };
    }

    public static bool TryParseBoolean(ReadOnlySpan<byte> text, out bool value) =>
        (value = Ascii.EqualsIgnoreCase(text, "true"u8)) || Ascii.EqualsIgnoreCase(text, "false"u8);

    /// <summary>NaN or an infinity, by the options' words or the usual ones.</summary>
    public static double? Special(ReadOnlySpan<byte> text, ValueStyle style) =>
        Ascii.Equals(text, style.NaN) || text.SequenceEqual("nan"u8) ? double.NaN
        : Ascii.Equals(text, style.PositiveInfinity) || text.SequenceEqual("Infinity"u8) || text.SequenceEqual("inf"u8)
            ? double.PositiveInfinity
            : Ascii.Equals(text, style.NegativeInfinity) || text.SequenceEqual("-Infinity"u8)
                || text.SequenceEqual("-inf"u8) ? double.NegativeInfinity
            : null;

    private static bool TryAppendNumber(VectorBuilder column, scoped ReadOnlySpan<byte> text, ValueStyle style)
    {
        if (column.Type is FloatType or DoubleType && Special(text, style) is { } special)
        {
            return column.Type is FloatType
                ? column.AppendIf(true, (float)special)
                : column.AppendIf(true, special);
        }

        if (style.SpellsNumbers)
        {
            Span<byte> plain = stackalloc byte[NumberSpelling.MaxLength];
            text = plain[..(NumberSpelling.Normalize(text, style.DecimalMark ?? '.', plain)?.Length ?? 0)];
        }

        return column.TryAppendNumber(text);
    }

    private static bool TryParseDate(ReadOnlySpan<byte> text, ValueStyle style, out int days)
    {
        if (style.DatePattern is { } pattern)
        {
            return pattern.TryParse(text, out days, out _, out _)
                || (style.FallsBack && DateTimeText.TryParseDate(text, out days));
        }

        var spelled = style.SpellsDates && DateSpelling.Parse(text) is { } date ? DayOf(date, style) : null;
        days = spelled ?? 0;
        return spelled is not null || DateTimeText.TryParseDate(text, out days);
    }

    private static bool TryParseTimestamp(ReadOnlySpan<byte> text, ValueStyle style, bool isLocal, out long micros)
    {
        var zone = isLocal ? Zone.Utc : style.Zone;
        if ((isLocal ? style.NtzPattern : style.TimestampPattern) is { } pattern)
        {
            return pattern.TryParseTimestamp(text, zone, out micros)
                || (style.FallsBack && TryCastTimestamp(text, zone, isLocal, out micros));
        }

        if (style.SpellsDates && DateSpelling.Parse(text) is { } date && DayOf(date, style) is { } days)
        {
            return (date.Zone ?? zone).TryToInstant(days, date.TimeOfDay ?? 0, out micros)
                && !(isLocal && date.Zone is not null);
        }

        return TryCastTimestamp(text, zone, isLocal, out micros);
    }

    private static bool TryCastTimestamp(ReadOnlySpan<byte> text, Zone zone, bool isLocal, out long micros)
    {
        // A bare time would be read as one of today.
        micros = 0;
        return text.Contains((byte)'-') && (isLocal
            ? DateTimeText.TryParseTimestampNtz(text, allowZone: false, out micros)
            : DateTimeText.TryParseTimestamp(text, zone, out micros));
    }

    private static bool TryParseTime(ReadOnlySpan<byte> text, ValueStyle style, out long nanos)
    {
        if (style.TimePattern is not { } pattern)
        {
            return DateTimeText.TryParseTime(text, out nanos);
        }

        var fits = pattern.TryParse(text, out _, out var micros, out _);
        nanos = micros * 1000;
        return fits;
    }

    private static int? DayOf(SpelledDate date, ValueStyle style) => style.DayFirst switch
    {
        true => date.DayFirst,
        false => date.MonthFirst,
        null => date.DayFirst == date.MonthFirst ? date.DayFirst : null,
    };
}
