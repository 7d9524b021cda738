using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Catalyst.Functions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>Casts among numbers and booleans. A boolean is read as the byte that stores it.</summary>
internal static class NumericCasts
{
    public static Kernel Create(Conversion cast) => (cast.From, cast.To) switch
    {
        (_, BinaryType) =>
            call => call.MapText((row, bytes) => AppendBigEndian(bytes, row.Long(0), cast.From.Physical.Width())),
        (IntegralType or DecimalType or BooleanType, DecimalType) when cast.Mode == CastMode.Store =>
            cast.FromExact(
                row => cast.From is DecimalType ? row.Decimal(0) : row.Long(0), (cast.From as DecimalType)?.Scale ?? 0),
        (IntegralType or DecimalType or BooleanType, DecimalType) =>
            call => Decimals.Rescale(call, cast.Raises ? OnOverflow.Throw : OnOverflow.Null),
        (_, DecimalType type) => call => FloatToDecimal(call, type, cast),
        (DecimalType, BooleanType) => call => call.MapValues<bool>(row => row.Decimal(0) != 0),
        (DecimalType type, DoubleType) => call => DecimalToFloat<double>(call, type.Scale),
        (DecimalType type, FloatType) => call => DecimalToFloat<float>(call, type.Scale),
        (DecimalType type, _) => cast.FromExact(row => row.Decimal(0), type.Scale),
        _ => cast.From.Physical switch
        {
            PhysicalType.Boolean or PhysicalType.Int8 => From<sbyte>(cast),
            PhysicalType.Int16 => From<short>(cast),
            PhysicalType.Int32 => From<int>(cast),
            PhysicalType.Int64 => From<long>(cast),
            PhysicalType.Float => From<float>(cast),
            _ => From<double>(cast),
        },
    };

    /// <inheritdoc cref="NumberText.ToFloat"/>
    public static T ToFloat<T>(Int128 unscaled, int scale)
        where T : struct, IFloatingPointIeee754<T> => NumberText.ToFloat<T>(unscaled, scale);

    private static Kernel From<T>(Conversion cast)
        where T : unmanaged, INumber<T> => cast.To.Physical switch
        {
            PhysicalType.Boolean => call => call.MapValues<bool>(row => !T.IsZero(row.Get<T>(0))),
            PhysicalType.Int8 => call => call.Map<T, sbyte, ToInteger<T, sbyte>>(new(cast)),
            PhysicalType.Int16 => call => call.Map<T, short, ToInteger<T, short>>(new(cast)),
            PhysicalType.Int32 => call => call.Map<T, int, ToInteger<T, int>>(new(cast)),
            PhysicalType.Int64 => call => call.Map<T, long, ToInteger<T, long>>(new(cast)),
            PhysicalType.Float => call => call.Map<T, float, ToNearest<T, float>>(default),
            _ => call => call.Map<T, double, ToNearest<T, double>>(default),
        };

    private static Utf8Builder AppendBigEndian(Utf8Builder bytes, long value, int width)
    {
        Span<byte> all = stackalloc byte[8];
        BinaryPrimitives.WriteInt64BigEndian(all, value);
        return bytes.Append(all[^width..]);
    }

    private static ColumnVector DecimalToFloat<T>(KernelCall call, int scale)
        where T : unmanaged, IFloatingPointIeee754<T> => call[0].Physical == PhysicalType.Int64
        ? call.Map<long, T, FromDecimal<long, T>>(new(scale))
        : call.Map<Int128, T, FromDecimal<Int128, T>>(new(scale));

    // Spark rounds the shortest digits of the double, and not its exact value.
    private static ColumnVector FloatToDecimal(KernelCall call, DecimalType type, Conversion cast)
    {
        var text = new Utf8Builder();
        return call.MapValues(row =>
        {
            var value = row.Double(0);
            var isRounded = DoubleDigits.TryRound(value, type.Scale, out var scaled);
            var (unscaled, scale) = ((long)scaled, type.Scale);
            return (isRounded || DoubleDigits.TryShortest(value, out unscaled, out scale))
                && DecimalMath.TryRescale(unscaled, scale, type, out var result) ? result
                : double.IsFinite(value) ? TextCasts.ToDecimal(text.Clear().AppendFloat(value).Written, type, row, cast)
                : null;
        });
    }

    private readonly struct ToInteger<TIn, TOut>(Conversion cast) : IOperation<TIn, TOut>
        where TIn : unmanaged, INumber<TIn>
        where TOut : unmanaged, IBinaryInteger<TOut>, IMinMaxValue<TOut>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in TIn value, out TOut result)
        {
            if (typeof(TIn) != typeof(double) && typeof(TIn) != typeof(float))
            {
                result = TOut.CreateTruncating(value);
                return long.CreateTruncating(result) == long.CreateTruncating(value) || OutOfRange(value);
            }

            // As in Java, a float saturates as an int or a long, and then wraps to a narrower type.
            var whole = Math.Truncate(double.CreateTruncating(value));
            result = TOut.CreateTruncating(typeof(TOut) == typeof(long)
                ? long.CreateSaturating(whole)
                : int.CreateSaturating(whole));
            return (whole >= double.CreateTruncating(TOut.MinValue) && whole <= double.CreateTruncating(TOut.MaxValue))
                || OutOfRange(value);
        }

        private bool OutOfRange(TIn value) => cast.Mode == CastMode.Legacy || cast.Overflows(value);
    }

    private readonly struct ToNearest<TIn, TOut> : IOperation<TIn, TOut>
        where TIn : INumber<TIn>
        where TOut : INumber<TOut>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in TIn value, out TOut result)
        {
            result = TOut.CreateTruncating(value);
            return true;
        }
    }

    private readonly struct FromDecimal<TIn, TOut>(int scale) : IOperation<TIn, TOut>
        where TIn : IBinaryInteger<TIn>
        where TOut : unmanaged, IFloatingPointIeee754<TOut>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in TIn value, out TOut result)
        {
            result = NumberText.ToFloat<TOut>(Int128.CreateTruncating(value), scale);
            return true;
        }
    }
}
