using System.Text;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Functions.Strings;
using Frames.Columnar.Numbers;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>Gives the literals that are written as text their values and types.</summary>
internal static class TypedLiterals
{
    /// <summary>
    /// A literal such as <c>DATE '2024-01-31'</c>, <c>INTERVAL '1 day'</c> or <c>X'0A'</c>, by its keyword.
    /// </summary>
    public static Literal Typed(string keyword, string text, BindingContext context)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        keyword = keyword.ToUpperInvariant();
        var literal = keyword switch
        {
            "DATE" => DateTimeText.TryParseDate(bytes, out var days)
                ? new(days, DataTypes.Date)
                : Special(text, DataTypes.Date, context),
            "TIME" => DateTimeText.TryParseTime(bytes, out var nanos) ? new(nanos, DataTypes.Time) : null,
            "TIMESTAMP" => Timestamp(DateTimeText.HasZone(bytes) ? DataTypes.Timestamp : context.TimestampType),
            "TIMESTAMP_LTZ" => Timestamp(DataTypes.Timestamp),
            "TIMESTAMP_NTZ" => Timestamp(DataTypes.TimestampNtz),
            "INTERVAL" => UnitsOrNull(bytes),
            "X" => EncodingFunctions.FromHex(Utf8Text.Encode(text), new()) is { } binary
                ? new Literal(binary.Written.ToArray(), DataTypes.Binary)
                : null,
            _ => throw new FramesException(
                "UNSUPPORTED_TYPED_LITERAL",
                $"There are no {keyword} literals. There are DATE, TIME, TIMESTAMP, TIMESTAMP_LTZ, TIMESTAMP_NTZ, "
                + "INTERVAL and X."),
        };
        return literal
            ?? throw new FramesException("INVALID_TYPED_LITERAL", $"'{text}' is not a valid {keyword} literal.");

        Literal? Timestamp(DataType type) => (type is TimestampType
            ? DateTimeText.TryParseTimestamp(bytes, context.Zone, out var micros)
            : DateTimeText.TryParseTimestampNtz(bytes, allowZone: true, out micros))
            ? new(micros, type)
            : Special(text, type, context);
    }

    /// <summary>The date or timestamp that a word such as <c>today</c> stands for, or null.</summary>
    public static Literal? Special(string text, DataType type, BindingContext context)
    {
        if (text.AsSpan().TrimStart() is not [var first, ..] || !char.IsLetter(first)
            || DateTimeText.ParseSpecial(text, context.Zone, context.Now) is not { } instant)
        {
            return null;
        }

        var local = instant == 0 ? 0 : context.Zone.ToLocal(instant);
        return new(
            type switch { DateType => Micros.ToDays(local), TimestampType => instant, _ => (object)local }, type);
    }

    /// <summary>An interval of amounts and units, such as <c>1 day -2 hours</c>.</summary>
    public static Literal IntervalOfUnits(string text) => UnitsOrNull(Encoding.UTF8.GetBytes(text))
        ?? throw new FramesException(
            "INVALID_INTERVAL_FORMAT.INTERVAL_PARSING",
            $"'{text}' is not a list of amounts with units, or is out of range.");

    /// <summary>An interval such as <c>-'1-2' YEAR TO MONTH</c>, given the text within the quotes.</summary>
    public static Literal IntervalOfFields(string text, bool negate, IntervalField start, IntervalField end)
    {
        if (start >= end || (start <= IntervalField.Month && end > IntervalField.Month))
        {
            throw new FramesException(
                "INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION",
                $"There is no interval from {start} to {end}.");
        }

        var type = TypeCoercion.IntervalType(start, end);
        text = !negate ? text : text.StartsWith('-') ? text[1..] : "-" + text;
        return Interval(IntervalCasts.Parse(Encoding.UTF8.GetBytes(text), type), type);
    }

    /// <summary>A decimal with the digits that its text has.</summary>
    public static Literal Decimal(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        if (!NumberText.TryMeasureDecimal(bytes, out var precision, out var scale)
            || precision > DecimalType.MaxPrecision)
        {
            throw new FramesException(
                "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
                $"The decimal {text} needs {precision} digits; the limit is 38.");
        }

        NumberText.ParseDecimal(bytes, (int)precision, (int)scale, out var unscaled);
        return new(unscaled, new DecimalType((int)precision, (int)scale));
    }

    private static Literal Interval(long value, AnsiIntervalType type) =>
        new(type is YearMonthIntervalType ? (int)value : (object)value, type);

    private static Literal? UnitsOrNull(byte[] text)
    {
        if (!IntervalText.TryParseUnits(text, out var interval, out var start, out var end))
        {
            return null;
        }

        var total = interval.Months + (Int128)interval.Days * Micros.PerDay + interval.Microseconds;
        return start <= IntervalField.Month && end > IntervalField.Month
            ? throw new FramesException(
                "INVALID_INTERVAL_FORMAT.MIXED_UNITS",
                "An interval literal cannot mix years or months with smaller units.")
            : total == (long)total ? Interval((long)total, TypeCoercion.IntervalType(start, end))
            : throw new FramesException(
                "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION", "The interval is out of range.");
    }
}
