using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Numbers;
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
    public static bool Fits(Int128 unscaled, int precision) => Magnitude(unscaled) < (UInt128)Powers[precision];

    [MethodImpl(Hot.Inline)]
    public static UInt128 Magnitude(Int128 value) => (UInt128)Negated(value, Int128.IsNegative(value));

    /// <summary>The value with another scale, rounded, unless it then has too many digits for the type.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryRescale(Int128 unscaled, int scale, DecimalType type, out Int128 result) =>
        TryRescale(unscaled, scale, type.Precision, type.Scale, out result);

    /// <inheritdoc cref="TryRescale(Int128, int, DecimalType, out Int128)"/>
    [MethodImpl(Hot.Inline)]
    public static bool TryRescale(Int128 unscaled, int scale, int precision, int newScale, out Int128 result)
    {
        var more = newScale - scale;
        if (more >= 0)
        {
            result = more == 0 ? unscaled : more > DecimalType.MaxPrecision ? 0 : unscaled * Powers[more];
            return Fits(unscaled, Math.Max(0, precision - more));
        }

        var size = Magnitude(unscaled);
        size = -more <= Digits.MaxExponent ? TenDivisor.DropDigits(size, -more) : DropManyDigits(size, -more);
        result = Negated((Int128)size, Int128.IsNegative(unscaled));
        return size < (UInt128)Powers[precision];
    }

    /// <summary>A product of some scale, rounded to the type's, unless it has too many digits.</summary>
    public static bool TryMultiply(Int128 left, Int128 right, int scale, DecimalType type, out Int128 result)
    {
        var high = UInt128.BigMul(Magnitude(left), Magnitude(right), out var low);
        var fits = TenDivisor.TryDropDigits(high, low, scale - type.Scale, out var size);
        result = Negated((Int128)size, Int128.IsNegative(left ^ right));
        return fits && TryRescale(result, Math.Min(scale, type.Scale), type, out result);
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

    [MethodImpl(Hot.Inline)]
    public static Int128 DivideRounded(Int128 dividend, Int128 divisor)
    {
        var (left, right) = (Magnitude(dividend), Magnitude(divisor));
        var quotient = (left | right) <= ulong.MaxValue ? (ulong)left / (ulong)right : left / right;
        var rest = left - quotient * right;
        return Negated((Int128)(quotient + (rest >= right - rest ? 1UL : 0)), Int128.IsNegative(dividend ^ divisor));
    }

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

    [MethodImpl(Hot.Inline)]
    private static Int128 Negated(Int128 value, bool negates) => negates ? -value : value;

    private static UInt128 DropManyDigits(UInt128 size, int digits)
    {
        TenDivisor.TryDropDigits(0, size, digits, out var result);
        return result;
    }

    private static bool TryDivide(
        BigInteger left, int leftScale, BigInteger right, int rightScale, DecimalType type, out Int128 result)
    {
        var more = type.Scale - leftScale + rightScale;
        var factor = BigInteger.Pow(10, Math.Abs(more));
        var quotient = more >= 0 ? DivideRounded(left * factor, right) : DivideRounded(left, right * factor);
        result = Int128.CreateSaturating(quotient);
        return Fits(result, type.Precision);
    }

    private static BigInteger DivideRounded(BigInteger dividend, BigInteger divisor)
    {
        var (quotient, remainder) = BigInteger.DivRem(dividend, divisor);
        return 2 * BigInteger.Abs(remainder) < BigInteger.Abs(divisor)
            ? quotient
            : quotient + dividend.Sign * divisor.Sign;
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
