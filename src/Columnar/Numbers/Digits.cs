using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Numbers;

/// <summary>The decimal digits of unsigned 64-bit numbers.</summary>
internal static class Digits
{
    /// <summary>The greatest power of ten that fits.</summary>
    public const int MaxExponent = 19;

    public static ReadOnlySpan<ulong> PowersOfTen =>
    [
        1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
        100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
        10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000, 10_000_000_000_000_000_000,
    ];

    [MethodImpl(Hot.Inline)]
    public static int Count(ulong value)
    {
        // 1233 / 4096 is just under the logarithm of 2.
        var estimate = (BitOperations.Log2(value) + 1) * 1233 >> 12;
        return estimate + ((value | 1) >= PowersOfTen[estimate] ? 1 : 0);
    }

    /// <summary>Fills a span with the last digits of a number, and with zeros before its first.</summary>
    [MethodImpl(Hot.Inline)]
    public static void Write(Span<byte> text, ulong value)
    {
        var end = text.Length;
        for (; end >= 2; end -= 2)
        {
            (value, var pair) = Math.DivRem(value, 100);
            WritePair(text, end - 2, (uint)pair);
        }

        if (end == 1)
        {
            text[0] = (byte)('0' + value % 10);
        }
    }

    /// <summary>Writes a number under 100 as two digits.</summary>
    [MethodImpl(Hot.Inline)]
    public static void WritePair(Span<byte> text, int index, uint pair)
    {
        var tens = pair * 103 >> 10;
        text[index] = (byte)('0' + tens);
        text[index + 1] = (byte)('0' + pair - 10 * tens);
    }
}
