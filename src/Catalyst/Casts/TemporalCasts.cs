using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Catalyst.Functions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>Casts among dates, times and timestamps, and between those and numbers of seconds.</summary>
internal static class TemporalCasts
{
    public static Kernel Create(Conversion cast) => (cast.From, cast.To) switch
    {
        (TimestampType or TimestampNtzType, DateType) => call => call.Map<long, int, ToDate>(new(cast.Zone)),
        (TimestampType or TimestampNtzType, TimestampType or TimestampNtzType)
            when cast.Zone.IsFixed && cast.Zone.OffsetAt(0) == 0 => call => call[0].WithType(cast.To),
        (TimestampType, TimestampNtzType) => call => call.MapValues<long>(row => cast.Zone.ToLocal(row.Long(0))),
        (TimestampNtzType, TimestampType) => ToInstant(cast, row => Zone.Utc.Split(row.Long(0))),
        (DateType, TimestampType or TimestampNtzType) => ToInstant(cast, row => (row.Int(0), 0)),
        (DateType, _) => call => ColumnVector.Nulls(cast.To, call.RowCount, call.Arena),
        (TimeType, TimeType type) => call => call.MapValues<long>(row => Truncate(row.Long(0), type)),
        (TimeType, _) => cast.FromExact(row => row.Long(0), scale: 9),
        (TimestampType, BooleanType) => call => call.MapValues<bool>(row => row.Long(0) != 0),
        (TimestampType, DoubleType) => call => call.MapValues<double>(row => row.Long(0) / 1e6),
        (TimestampType, FloatType) => call => call.MapValues<float>(row => (float)(row.Long(0) / 1e6)),
        (TimestampType, DecimalType) => cast.FromExact(row => row.Long(0), scale: 6),
        (TimestampType, _) => cast.FromExact(row => Micros.Floor(row.Long(0), Micros.PerSecond), scale: 0),
        (BooleanType, _) => call => call.MapValues<long>(row => row.Long(0)),
        (IntegralType, _) =>
            call => call.MapValues<long>(row => long.CreateSaturating((Int128)row.Long(0) * Micros.PerSecond)),
        (DecimalType type, _) => call => call.MapValues<long>(row =>
            long.CreateTruncating((BigInteger)row.Decimal(0) * Micros.PerSecond / DecimalMath.PowerOfTen(type.Scale))),
        _ => call => call.MapValues(row => FromSeconds(row, cast)),
    };

    /// <summary>A time of day without the digits that its type does not keep.</summary>
    public static long Truncate(long nanos, TimeType type) =>
        nanos - nanos % (long)DecimalMath.PowerOfTen(9 - type.Precision);

    private static Kernel ToInstant(Conversion cast, Func<Row, (int Days, long Time)> local) =>
        call => call.MapValues<long>(row =>
        {
            var (days, time) = local(row);
            return cast.Zone.TryToInstant(days, time, out var instant) || cast.Overflows(row[0]!) ? instant : null;
        });

    private static long? FromSeconds(Row row, Conversion cast)
    {
        var micros = row.Double(0) * Micros.PerSecond;
        var valid = !double.IsFinite(row.Double(0)) ? cast.Rejects(row[0]!)
            : Math.Abs(micros) <= long.MaxValue || cast.Mode == CastMode.Legacy || cast.Overflows(row[0]!);
        return valid ? long.CreateSaturating(micros) : null;
    }

    private readonly struct ToDate(Zone zone) : IOperation<long, int>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in long value, out int result)
        {
            result = zone.Split(value).Days;
            return true;
        }
    }
}
