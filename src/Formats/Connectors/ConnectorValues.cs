using System.Globalization;
using Frames.Columnar.Time;

namespace Frames.Formats.Connectors;

/// <summary>
/// Converts between a <see cref="Connector"/>'s values and <see cref="BoxedValues"/>. It never rounds.
/// </summary>
internal static class ConnectorValues
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static object? ToBoxed(object? value, StructField column)
    {
        var whole = value is sbyte or byte or short or ushort or int or uint or long
            ? Convert.ToInt64(value, Invariant)
            : (long?)null;
        return (value, column.DataType) switch
        {
            (null or DBNull, _) => null,
            (bool, BooleanType) or (string, StringType) or (byte[], BinaryType) or (float, FloatType) => value,
            (_, ByteType) when whole is >= sbyte.MinValue and <= sbyte.MaxValue => (sbyte)whole,
            (_, ShortType) when whole is >= short.MinValue and <= short.MaxValue => (short)whole,
            (_, IntegerType) when whole is >= int.MinValue and <= int.MaxValue => (int)whole,
            (_, LongType) when whole is not null => whole,
            (double or float or int or long, DoubleType) => Convert.ToDouble(value, Invariant),
            (decimal or int or long or ulong, DecimalType type)
                when Unscale(Convert.ToDecimal(value, Invariant), type) is { } unscaled => unscaled,
            (DateOnly date, DateType) => ClrTimes.Days(date),
            (DateTime date, DateType) => ClrTimes.Days(DateOnly.FromDateTime(date)),
            (TimeOnly time, TimeType) => ClrTimes.Nanos(time),
            (DateTime time, TimestampType or TimestampNtzType) => ClrTimes.Micros(time),
            (DateTimeOffset instant, TimestampType) => ClrTimes.Micros(instant),
            (IFormattable other, StringType) => other.ToString(null, Invariant),
            _ => throw Misfit(column, $"a {value.GetType().Name} that does not fit it"),
        };
    }

    public static object? FromBoxed(object? value, StructField column)
    {
        try
        {
            return (value, column.DataType) switch
            {
                (Int128 unscaled, DecimalType type) => Scale(unscaled, type.Scale),
                (int days, DateType) => ClrTimes.Date(days),
                (long nanos, TimeType) => ClrTimes.Time(nanos),
                (long micros, TimestampType) => ClrTimes.Instant(micros),
                (long micros, TimestampNtzType) => ClrTimes.Clock(micros),
                (null, _) or (_, NumericType or BooleanType or StringType or BinaryType) => value,
                _ => throw Misfit(column, "values that a connector cannot take"),
            };
        }
        catch (Exception cause) when (cause is OverflowException or ArgumentOutOfRangeException)
        {
            throw Misfit(column, "a value that .NET's type cannot hold");
        }
    }

    private static FramesException Misfit(StructField column, string problem) =>
        new("DATA_SOURCE_VALUE_MISMATCH", $"The column {column.Name} is {column.DataType.Sql}, and has {problem}.");

    private static Int128? Unscale(decimal value, DecimalType type)
    {
        var digits = value.ToString($"F{type.Scale}", Invariant).Replace(".", "", StringComparison.Ordinal);
        return (value.Scale <= type.Scale || decimal.Round(value, type.Scale) == value)
            && digits.TrimStart('-', '0').Length <= type.Precision
            ? Int128.Parse(digits, Invariant)
            : null;
    }

    private static decimal Scale(Int128 unscaled, int scale)
    {
        while (scale > 0 && unscaled % 10 == 0)
        {
            (unscaled, scale) = (unscaled / 10, scale - 1);
        }

        return (decimal)unscaled * new decimal(1, 0, 0, isNegative: false, (byte)scale);
    }
}
