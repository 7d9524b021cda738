using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Numbers;

/// <summary>
/// Converts exactly between doubles and decimal digits, for numbers of everyday size. Each method declines the others,
/// and whatever lies too near a tie; the caller then takes .NET's slower way through text.
/// </summary>
internal static class DoubleDigits
{
    /// <summary>The greatest power of ten that a double holds exactly.</summary>
    public const int MaxExponent = 22;

    /// <summary>A double holds every whole number below this one.</summary>
    public const long ExactLimit = 1L << 53;

    public static ReadOnlySpan<double> PowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>The shortest decimal that reads back as the value. Its scale may be negative.</summary>
    public static bool TryShortest(double value, out long unscaled, out int scale)
    {
        (unscaled, scale) = (0, 0);
        var size = Math.Abs(value);
        if (size is not (>= 1e-3 and < 1e15))
        {
            return size == 0;
        }

        // The size is mantissa / 2^shift. Times a power of ten, its neighbours are that power / 2^shift away.
        var bits = BitConverter.DoubleToUInt64Bits(size);
        var (mantissa, shift) = ((bits & ((1UL << 52) - 1)) | (1UL << 52), 1075 - (int)(bits >> 52));
        var point = size >= 1 ? Digits.Count((ulong)(long)size) : size >= 0.1 ? 0 : size >= 0.01 ? -1 : -2;
        for (scale = 15 - point; scale <= 17 - point; scale++)
        {
            var unit = Digits.PowersOfTen[scale];
            var high = Math.BigMul(mantissa, unit, out var low);
            var below = low & ((1UL << shift) - 1);
            var above = (1UL << shift) - below;
            var twiceError = 2 * Math.Min(below, above);
            if (twiceError <= unit)
            {
                var digits = ((high << -shift) | (low >> shift)) + (above < below ? 1UL : 0);
                DropZeros(ref digits, ref scale);
                unscaled = value < 0 ? -(long)digits : (long)digits;
                return twiceError != unit && above != below;
            }
        }

        return false;
    }

    /// <summary>The value times ten to a power, rounded, where no rule for ties could give another number.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryRound(double value, int places, out double scaled)
    {
        var exact = (uint)places <= MaxExponent ? value * PowersOfTen[places] : double.NaN;
        scaled = Math.Round(exact);
        return Math.Abs(exact) < 1e12 && Math.Abs(exact - scaled) < 0.499;
    }

    /// <summary>The nearest double to a decimal that is not negative.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryNearest(UInt128 unscaled, int scale, out double value)
    {
        if (unscaled < ExactLimit && scale <= MaxExponent)
        {
            value = (long)unscaled / PowersOfTen[scale];
            return true;
        }

        return TryNearestOfMany(unscaled, scale, out value);
    }

    // Divides the first 53 bits, and corrects the quotient by the exact remainder and the other bits.
    private static bool TryNearestOfMany(UInt128 unscaled, int scale, out double value)
    {
        var shift = 128 - 53 - (int)UInt128.LeadingZeroCount(unscaled);
        if (shift > 62 || scale > MaxExponent)
        {
            value = 0;
            return false;
        }

        var (high, low) = ((double)(long)(unscaled >> shift) * (1L << shift), (long)unscaled & ((1L << shift) - 1));
        var unit = PowersOfTen[scale];
        var quotient = high / unit;
        var correction = (Math.FusedMultiplyAdd(-quotient, unit, high) + low) / unit;
        value = quotient + correction * (1 + 1e-9);
        return value == quotient + correction * (1 - 1e-9);
    }

    [MethodImpl(Hot.Inline)]
    private static void DropZeros(ref ulong digits, ref int scale)
    {
        if (digits % 10 == 0)
        {
            Drop(ref digits, ref scale, 100_000_000, 8);
            Drop(ref digits, ref scale, 10_000, 4);
            Drop(ref digits, ref scale, 100, 2);
            Drop(ref digits, ref scale, 10, 1);
        }

        [MethodImpl(Hot.Inline)]
        static void Drop(ref ulong digits, ref int scale, ulong unit, int zeros)
        {
            if (digits % unit == 0)
            {
                (digits, scale) = (digits / unit, scale - zeros);
            }
        }
    }
}
