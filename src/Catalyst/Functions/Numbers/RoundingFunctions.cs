using System.Globalization;
using System.Numerics;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;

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
    public static T Divide<T>(T value, T unit, MidpointRounding mode)
        where T : IBinaryInteger<T>
    {
        var (quotient, remainder) = T.DivRem(value, unit);
        var half = T.Abs(remainder).CompareTo(unit - T.Abs(remainder));
        var awayFromZero = mode switch
        {
            MidpointRounding.AwayFromZero => half >= 0,
            MidpointRounding.ToEven => half > 0 || (half == 0 && T.IsOddInteger(quotient)),
            MidpointRounding.ToPositiveInfinity => remainder > T.Zero,
            _ => remainder < T.Zero,
        };
        return !awayFromZero ? quotient : T.IsNegative(value) ? quotient - T.One : quotient + T.One;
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
            _ => call.Returning(DataTypes.Long).Value(row => long.CreateSaturating(Math.Round(row.Double(0), mode))),
        };
    }

    private static Call Round(FunctionCall call, MidpointRounding mode)
    {
        // No value has digits beyond these places.
        var places = Math.Clamp((int?)call.Constant(1) ?? 0, -400, 400);
        call = call.Returning(call[0].Type);
        return call[0].Type switch
        {
            DecimalType type => Decimal(call, RoundedType(type, places), places, mode),
            DoubleType => call.Value(row => Float(row.Double(0), places, mode)),
            FloatType => call.Value(row => (float)Float(row.Double(0), places, mode)),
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
        return call.Value(row =>
        {
            var rounded = Divide(row.Long(0), unit, mode) * unit;
            return call.Ansi ? T.CreateChecked(rounded) : T.CreateTruncating(rounded);
        });
    }

    private static Call Decimal(FunctionCall call, DecimalType type, int places, MidpointRounding mode)
    {
        var dropped = Math.Max(((DecimalType)call[0].Type).Scale - places, 0);
        var unit = BigInteger.Pow(10, dropped);
        var narrowUnit = dropped <= DecimalType.MaxLongPrecision ? (long)unit : 0;
        return call.Returning(type).Value(row =>
        {
            var value = row.Decimal(0);
            var rounded = narrowUnit > 0 && value == (long)value
                ? Divide((long)value, narrowUnit, mode)
                : (Int128)Divide(value, unit, mode);
            return DecimalMath.TryRescale(rounded, Math.Min(places, type.Scale), type, out var result)
                ? result
                : throw DecimalMath.OutOfRange(value, ((DecimalType)call[0].Type).Scale, type);
        });
    }

    // Spark rounds the shortest digits of a double. Plain arithmetic gives the same unless the value is near a tie.
    private static double Float(double value, int places, MidpointRounding mode)
    {
        if (!double.IsFinite(value))
        {
            return value;
        }

        var unit = places is >= 0 and <= 15 ? (long)DecimalMath.PowerOfTen(places) : double.NaN;
        var scaled = value * unit;
        if (Math.Abs(scaled) < 1e12 && Math.Abs(scaled - Math.Floor(scaled) - 0.5) > 1e-3)
        {
            return Math.Round(scaled) / unit + 0.0;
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
}
