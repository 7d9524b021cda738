using System.Runtime.CompilerServices;
using Frames.Columnar.Numbers;

namespace Frames.Columnar.Kernels;

/// <summary>
/// A power of ten that fits 64 bits. It divides wider numbers word by word, by multiplying with its reciprocal (Möller
/// and Granlund, "Improved division by invariant integers").
/// </summary>
internal readonly struct TenDivisor
{
    private static readonly TenDivisor[] All =
        [.. Enumerable.Range(0, Digits.MaxExponent + 1).Select(exponent => new TenDivisor(exponent))];

    private readonly ulong _normalized;
    private readonly ulong _reciprocal;
    private readonly int _shift;

    private TenDivisor(int exponent)
    {
        _shift = (int)ulong.LeadingZeroCount(Digits.PowersOfTen[exponent]);
        _normalized = Digits.PowersOfTen[exponent] << _shift;
        _reciprocal = unchecked((ulong)(UInt128.MaxValue / _normalized));
    }

    /// <summary>Drops 1 to 19 digits from a number, and rounds half up.</summary>
    [MethodImpl(Hot.Inline)]
    public static UInt128 DropDigits(UInt128 value, int digits)
    {
        ref readonly var divisor = ref All[digits];
        var rest = 0UL;
        var quotient = divisor.Divide(ref rest, value);
        return quotient + divisor.Carry(rest);
    }

    /// <summary>Drops some digits from a number of 256 bits, rounding half up. False if it stays above 127.</summary>
    public static bool TryDropDigits(UInt128 high, UInt128 low, int digits, out UInt128 result)
    {
        // The first dropped digit alone decides the rounding, so only the last step's remainder counts.
        var carry = 0UL;
        for (; digits > 0; digits -= Digits.MaxExponent)
        {
            ref readonly var divisor = ref All[Math.Min(digits, Digits.MaxExponent)];
            var rest = 0UL;
            high = high == 0 ? 0 : divisor.Divide(ref rest, high);
            low = divisor.Divide(ref rest, low);
            carry = divisor.Carry(rest);
        }

        result = low + carry;
        return high == 0 && low < (UInt128)Int128.MaxValue;
    }

    [MethodImpl(Hot.Inline)]
    private ulong Carry(ulong rest) => rest << _shift >= _normalized >> 1 ? 1UL : 0;

    [MethodImpl(Hot.Inline)]
    private UInt128 Divide(ref ulong rest, UInt128 words) =>
        new(Divide(ref rest, (ulong)(words >> 64)), Divide(ref rest, (ulong)words));

    /// <summary>A step of long division: the remainder so far and the next word give a word of the result.</summary>
    [MethodImpl(Hot.Inline)]
    private ulong Divide(ref ulong rest, ulong word)
    {
        var (high, low) = ((rest << _shift) | (word >> 1 >> (63 - _shift)), word << _shift);
        var estimate = Math.BigMul(_reciprocal, high) + new UInt128(high + 1, low);
        var quotient = (ulong)(estimate >> 64);
        var remainder = low - quotient * _normalized;
        var tooHigh = remainder > (ulong)estimate ? 1UL : 0;
        (quotient, remainder) = (quotient - tooHigh, remainder + (_normalized & (0 - tooHigh)));
        if (remainder >= _normalized)
        {
            (quotient, remainder) = (quotient + 1, remainder - _normalized);
        }

        rest = remainder >> _shift;
        return quotient;
    }
}
