using System.Buffers.Text;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;

namespace Frames.Formats.Text;

/// <summary>Writes a value that is not nested, so that <see cref="ValueParser"/> reads it back unchanged.</summary>
internal static class ValueFormatter
{
    public static Utf8Builder AppendValue(this Utf8Builder text, ColumnVector column, int row, ValueStyle style) =>
        column.Type switch
        {
            StringType => text.Append(column.Get<StringView>(row).Span),
            LongType => text.AppendNumber(column.Get<long>(row)),
            IntegerType => text.AppendNumber(column.Get<int>(row)),
            DoubleType => text.AppendFloat(column.Get<double>(row)),
            DecimalType type => text.AppendDecimal(column.GetDecimal(row), type.Scale),
            DateType => style.DatePattern?.Format(text, Micros.FromDays(column.Get<int>(row)), Zone.Utc)
                ?? text.AppendDate(column.Get<int>(row)),
            TimestampType => style.TimestampPattern?.Format(text, column.Get<long>(row), style.Zone)
                ?? AppendInstant(text, column.Get<long>(row), style.Zone),
            TimestampNtzType => style.NtzPattern?.Format(text, column.Get<long>(row), Zone.Utc)
                ?? AppendClock(text, column.Get<long>(row), Zone.Utc),
            BooleanType => text.Append(column.Get<bool>(row) ? "true"u8 : "false"u8),
            ShortType => text.AppendNumber(column.Get<short>(row)),
            ByteType => text.AppendNumber(column.Get<sbyte>(row)),
            FloatType => text.AppendFloat(column.Get<float>(row)),
            TimeType => style.TimePattern?.Format(text, column.Get<long>(row) / 1000, Zone.Utc)
                ?? text.AppendTime(column.Get<long>(row)),
            YearMonthIntervalType type => text.AppendInterval(column.Get<int>(row), type),
            DayTimeIntervalType type => text.AppendInterval(column.Get<long>(row), type),
            CalendarIntervalType => text.AppendInterval(column.Get<CalendarInterval>(row)),
            _ => AppendBase64(text, column.Get<StringView>(row).Span),
        };

    /// <summary>Throws unless a text format can hold every column.</summary>
    public static void RequireSupported(StructType schema, string format, Func<DataType, bool> isRefused)
    {
        if (schema.Fields.FirstOrDefault(field =>
            field.DataType.Contains(type => type is VariantType || isRefused(type))) is { } refused)
        {
            throw new FramesException(
                "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
                $"{format} cannot hold the column {refused.Name} of type {refused.DataType}.");
        }
    }

    // ISO 8601, with at least the three digits of a second's fraction that Spark writes.
    private static Utf8Builder AppendClock(Utf8Builder text, long instant, Zone zone)
    {
        var (days, time) = zone.Split(instant);
        var fraction = time % Micros.PerSecond;
        text.AppendDate(days).Append('T').AppendNumber(time / Micros.PerHour, 2).Append(':')
            .AppendNumber(time / Micros.PerMinute % 60, 2)
            .Append(':')
            .AppendNumber(time / Micros.PerSecond % 60, 2)
            .Append('.');
        return fraction % 1000 == 0 ? text.AppendNumber(fraction / 1000, 3) : text.AppendNumber(fraction, 6);
    }

    private static Utf8Builder AppendInstant(Utf8Builder text, long instant, Zone zone) =>
        zone.OffsetAt(instant) is not 0 and var offset
            ? Zone.AppendOffset(AppendClock(text, instant, zone), offset, colons: true)
            : AppendClock(text, instant, zone).Append('Z');

    private static Utf8Builder AppendBase64(Utf8Builder text, ReadOnlySpan<byte> bytes)
    {
        Base64.EncodeToUtf8(bytes, text.Extend(Base64.GetMaxEncodedToUtf8Length(bytes.Length)), out _, out _);
        return text;
    }
}
