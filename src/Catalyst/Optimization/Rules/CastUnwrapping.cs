using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// Moves a widening cast from a value to the constants that it is compared with: <c>CAST(i AS BIGINT) = 5L</c> becomes
/// <c>i = 5</c>. That saves the cast, and lets scans use the comparison.
/// </summary>
internal static class CastUnwrapping
{
    public static Expression Unwrap(Expression comparison)
    {
        var operands = comparison.Children;
        if (operands[0] is not Call({ Name: ScalarFunction.CastName }, [var value]) cast
            || !Widens(value.Type, cast.Type))
        {
            return comparison;
        }

        var constants = operands[1..].Map(operand => operand is Literal constant ? Narrow(constant, value.Type) : null);
        return constants.Contains(null)
            ? comparison
            : comparison.WithChildren([value, .. constants.Map(constant => (Expression)constant!)]);
    }

    private static bool Widens(DataType from, DataType to) =>
        Digits(from) is var (fromWhole, fromScale) && Digits(to) is var (toWhole, toScale)
            && toScale >= fromScale && (toWhole > fromWhole || (toWhole == fromWhole && to is DecimalType));

    /// <summary>The most digits that an exact number has before and after its point.</summary>
    private static (int Whole, int Scale)? Digits(DataType type) => type switch
    {
        ByteType => (3, 0),
        ShortType => (5, 0),
        IntegerType => (10, 0),
        LongType => (19, 0),
        DecimalType(var precision, var scale) => (precision - scale, scale),
        _ => null,
    };

    /// <summary>The same number in another type, if it has one there.</summary>
    private static Literal? Narrow(Literal constant, DataType type)
    {
        if (constant.Value is null)
        {
            return Literal.Null(type);
        }

        var unscaled = constant.Value as Int128? ?? Convert.ToInt64(constant.Value, null);
        var (number, lost) = Int128.DivRem(
            unscaled, DecimalMath.PowerOfTen(Digits(constant.Type)!.Value.Scale - Digits(type)!.Value.Scale));
        object? narrowed = lost != 0 ? null : type switch
        {
            DecimalType(var precision, _) when DecimalMath.Fits(number, precision) => number,
            LongType when number == (long)number => (long)number,
            IntegerType when number == (int)number => (int)number,
            ShortType when number == (short)number => (short)number,
            ByteType when number == (sbyte)number => (sbyte)number,
            _ => (object?)null,
        };
        return narrowed is null ? null : new(narrowed, type);
    }
}
