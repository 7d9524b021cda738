using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Columnar.Kernels;

/// <summary>Exact arithmetic on single unscaled decimals. Rounding is half away from zero, as in Spark.</summary>
internal static class DecimalMath
{
    private static readonly Int128[] Powers = PowersOfTen();

    /// <summary>Ten to a power from 0 to 38.</summary>
    public static Int128 PowerOfTen(int exponent) => Powers[exponent];

    [MethodImpl(Hot.Inline)]
    public static bool Fits(Int128 unscaled, int precision) =>
        unscaled < Powers[precision] && unscaled > -Powers[precision];

    /// <summary>The value with another scale, rounded, unless it then has too many digits for the type.</summary>
    public static bool TryRescale(Int128 unscaled, int scale, DecimalType type, out Int128 result)
    {
        var more = type.Scale - scale;
        if (more >= 0)
        {
            result = more > DecimalType.MaxPrecision ? 0 : unscaled * Powers[more];
            return Fits(unscaled, Math.Max(0, type.Precision - more));
        }

        result = -more > DecimalType.MaxPrecision ? 0 : DivideRounded(unscaled, Powers[-more]);
        return Fits(result, type.Precision);
    }

    /// <inheritdoc cref="TryRescale(Int128, int, DecimalType, out Int128)"/>
    public static bool TryRescale(BigInteger unscaled, int scale, DecimalType type, out Int128 result) =>
        TryDivide(unscaled, scale, BigInteger.One, 0, type, out result);

    /// <summary>
    /// A quotient, rounded to the type's scale, unless it has too many digits. The divisor is not zero.
    /// </summary>
    public static bool TryDivide(
        Int128 left, int leftScale, Int128 right, int rightScale, DecimalType type, out Int128 result)
    {
        var more = type.Scale - leftScale + rightScale;
        if (more is < 0 or > DecimalType.MaxPrecision || !Fits(left, DecimalType.MaxPrecision - more))
        {
            return TryDivide((BigInteger)left, leftScale, right, rightScale, type, out result);
        }

        result = DivideRounded(left * Powers[more], right);
        return Fits(result, type.Precision);
    }

    public static Int128 DivideRounded(Int128 dividend, Int128 divisor) =>
        Fits(dividend, DecimalType.MaxLongPrecision) && Fits(divisor, DecimalType.MaxLongPrecision)
            ? DivideRounded<long>((long)dividend, (long)divisor)
            : DivideRounded<Int128>(dividend, divisor);

    /// <summary>The error for a value with too many digits.</summary>
    public static FramesException OutOfRange(BigInteger unscaled, int scale, DecimalType type)
    {
        var digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        return OutOfRange(
            (unscaled.Sign < 0 ? "-" : "") + (scale > 0 ? digits.Insert(digits.Length - scale, ".") : digits), type);
    }

    public static FramesException OutOfRange(string value, DecimalType type) => new(
        "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
        $"{value} has too many digits for {type.Sql}. With spark.sql.ansi.enabled=false the result is NULL instead.");

    private static bool TryDivide(
        BigInteger left, int leftScale, BigInteger right, int rightScale, DecimalType type, out Int128 result)
    {
        var more = type.Scale - leftScale + rightScale;
        var factor = BigInteger.Pow(10, Math.Abs(more));
        var quotient = more >= 0 ? DivideRounded(left * factor, right) : DivideRounded(left, right * factor);
        result = Int128.CreateSaturating(quotient);
        return Fits(result, type.Precision);
    }

    private static T DivideRounded<T>(T dividend, T divisor)
        where T : IBinaryInteger<T>
    {
        var (quotient, remainder) = T.DivRem(dividend, divisor);
        var roundsAway = T.Abs(remainder) >= T.Abs(divisor) - T.Abs(remainder);
        return !roundsAway ? quotient
            : T.IsNegative(dividend) == T.IsNegative(divisor) ? quotient + T.One
            : quotient - T.One;
    }

    private static Int128[] PowersOfTen()
    {
        var powers = new Int128[DecimalType.MaxPrecision + 1];
        powers[0] = 1;
        for (var i = 1; i < powers.Length; i++)
        {
            powers[i] = powers[i - 1] * 10;
        }

        return powers;
    }
}
