using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;

namespace Frames.Catalyst.Functions.Numbers;

/// <summary>Rounding to a number of places, which may be negative.</summary>
internal static class RoundingFunctions
{
    public static Function[] Declare() =>
    [
        new("round(expr numeric, const scale int = 0)",
            "Rounds to so many places; away from zero in a tie.",
            example: "round(2.345, 2)", result: "2.35",
            call => Round(call, MidpointRounding.AwayFromZero)),

        new("bround(expr numeric, const scale int = 0)",
            "Rounds to so many places; to the even digit in a tie.",
            example: "bround(2.345, 2)", result: "2.34",
            call => Round(call, MidpointRounding.ToEven)),

        new("ceil ceiling(expr double|decimal|bigint, scale any?)",
            "Rounds up, to a whole number or to so many places.",
            example: "ceil(-2.7)", result: "-2",
            call => Directed(call, MidpointRounding.ToPositiveInfinity)),

        new("floor(expr double|decimal|bigint, scale any?)",
            "Rounds down, to a whole number or to so many places.",
            example: "floor(1299, -2)", result: "1200",
            call => Directed(call, MidpointRounding.ToNegativeInfinity)),
    ];

    /// <summary>A quotient by a positive divisor, rounded.</summary>
    [MethodImpl(Hot.Inline)]
    public static T Divide<T>(T value, T unit, MidpointRounding mode)
        where T : IBinaryInteger<T>
    {
        // Which way a value goes cannot be predicted, so no branch depends on it.
        var (quotient, remainder) = T.DivRem(value, unit);
        var (below, above) = (T.Abs(remainder), unit - T.Abs(remainder));
        var step = T.CreateTruncating(mode switch
        {
            MidpointRounding.AwayFromZero => below >= above ? 1 : 0,
            MidpointRounding.ToEven => (below > above) | ((below == above) & T.IsOddInteger(quotient)) ? 1 : 0,
            MidpointRounding.ToPositiveInfinity => remainder > T.Zero ? 1 : 0,
            _ => remainder < T.Zero ? 1 : 0,
        });
        return T.IsNegative(value) ? quotient - step : quotient + step;
    }

    private static Call Directed(FunctionCall call, MidpointRounding mode)
    {
        var given = call.Request.Arguments[0];
        if (call.Count > 1)
        {
            call = call[1] is { IsFoldable: true, Type: IntegerType } && call.Constant(1) is not null
                ? call.With(given, call[1])
                : throw call.Error("NON_FOLDABLE_ARGUMENT", "needs a constant INT as its scale");
            var exact = given.Type is NumericType number ? DecimalRules.Holding(number) : new DecimalType(38, 18);
            return Round(call.Casting(0, exact).Written(parts => $"{call.Name}({parts})"), mode);
        }

        return call[0].Type switch
        {
            DecimalType type => Decimal(
                call, type.Scale == 0 ? type : DecimalRules.Bounded(type.Precision - type.Scale + 1, 0), 0, mode),
            LongType => call.Returning(DataTypes.Long).Kernel(input => input[0], NullRule.Propagates),
            _ => call.Returning(DataTypes.Long).Map<double, long, ToWhole>(new(mode)),
        };
    }

    private static Call Round(FunctionCall call, MidpointRounding mode)
    {
        // No value has digits beyond these places.
        var places = Math.Clamp((int?)call.Constant(1) ?? 0, -400, 400);
        call = call.Returning(call[0].Type);
        return call[0].Type switch
        {
            var type when call.Constant(1) is null => call
                .Returning(type is DecimalType exact ? RoundedType(exact, 0) : type)
                .Kernel(input => input.Repeat(null)),
            DecimalType type => Decimal(call, RoundedType(type, places), places, mode),
            DoubleType => call.Map<double, double, FloatRounding<double>>(new(places, mode)),
            FloatType => call.Map<float, float, FloatRounding<float>>(new(places, mode)),
            ByteType => Integer<sbyte>(call, places, mode),
            ShortType => Integer<short>(call, places, mode),
            IntegerType => Integer<int>(call, places, mode),
            _ => Integer<long>(call, places, mode),
        };
    }

    // Rounding up can add a digit before the point.
    private static DecimalType RoundedType(DecimalType type, int places)
    {
        var scale = Math.Clamp(places, 0, type.Scale);
        return DecimalRules.Bounded(Math.Max(type.Precision - type.Scale + 1 + scale, 1 - places), scale);
    }

    private static Call Integer<T>(FunctionCall call, int places, MidpointRounding mode)
        where T : unmanaged, IBinaryInteger<T>
    {
        var unit = DecimalMath.PowerOfTen(Math.Clamp(-places, 0, 20));
        return places >= 0 ? call.Kernel(input => input[0], NullRule.Propagates) : call.Value(row =>
        {
            var rounded = Divide(row.Long(0), unit, mode) * unit;
            return call.Ansi ? T.CreateChecked(rounded) : T.CreateTruncating(rounded);
        });
    }

    private static Call Decimal(FunctionCall call, DecimalType type, int places, MidpointRounding mode)
    {
        var scale = ((DecimalType)call[0].Type).Scale;
        var dropped = Math.Max(scale - places, 0);

        // With no negative places, a value only gets smaller, and its type has room for the carry.
        return call.Returning(type).Kernel(
            input => input[0].Physical == PhysicalType.Int64 && places >= 0 && dropped <= DecimalType.MaxLongPrecision
                ? input.Map<long, long, NarrowRounding>(new((long)DecimalMath.PowerOfTen(dropped), mode))
                : input.MapValues(row => Wide(row.Decimal(0))),
            NullRule.Propagates);

        Int128 Wide(Int128 value)
        {
            var (rounded, newScale) = mode == MidpointRounding.AwayFromZero && places >= 0 ? (value, scale)
                : dropped <= DecimalType.MaxPrecision
                    ? (Divide(value, DecimalMath.PowerOfTen(dropped), mode), scale - dropped)
                    : ((Int128)Divide(value, BigInteger.Pow(10, dropped), mode), scale - dropped);
            return DecimalMath.TryRescale(rounded, newScale, type, out var result)
                ? result
                : throw DecimalMath.OutOfRange(value, scale, type);
        }
    }

    // Spark rounds the shortest digits of a double.
    private static double RoundDigits(double value, int places, MidpointRounding mode)
    {
        if (!double.IsFinite(value))
        {
            return value;
        }

        if (DoubleDigits.TryShortest(value, out var unscaled, out var known)
            && known - places <= DecimalType.MaxLongPrecision && places >= -DoubleDigits.MaxExponent)
        {
            var kept = places >= known ? 0 : Divide(unscaled, (long)Digits.PowersOfTen[known - places], mode);
            return places >= known ? value + 0.0
                : places >= 0 ? NumberText.ToFloat<double>(kept, places)
                : kept * DoubleDigits.PowersOfTen[-places];
        }

        var (digits, scale) = ShortestDecimal(value);
        if (places >= scale)
        {
            return value + 0.0;
        }

        var rounded = Divide(digits, BigInteger.Pow(10, scale - places), mode);
        return double.Parse(FormattableString.Invariant($"{rounded}e{-places}"), CultureInfo.InvariantCulture);
    }

    /// <summary>The shortest decimal that reads back as a finite double. Its scale may be negative.</summary>
    public static (BigInteger Unscaled, int Scale) ShortestDecimal(double value)
    {
        var parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        var point = parts[0].IndexOf('.');
        return (
            BigInteger.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture),
            (point < 0 ? 0 : parts[0].Length - point - 1)
                - (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0));
    }

    private readonly struct FloatRounding<T>(int places, MidpointRounding mode) : IOperation<T, T>
        where T : INumber<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in T value, out T result)
        {
            var wide = double.CreateTruncating(value);
            result = T.CreateTruncating(DoubleDigits.TryRound(wide, places, out var scaled)
                ? scaled / DoubleDigits.PowersOfTen[places] + 0.0
                : RoundDigits(wide, places, mode));
            return true;
        }
    }

    private readonly struct NarrowRounding(long unit, MidpointRounding mode) : IOperation<long, long>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in long value, out long result)
        {
            result = Divide(value, unit, mode);
            return true;
        }
    }

    private readonly struct ToWhole(MidpointRounding mode) : IOperation<double, long>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in double value, out long result)
        {
            result = (long)(mode == MidpointRounding.ToPositiveInfinity ? Math.Ceiling(value) : Math.Floor(value));
            return true;
        }
    }
}
