using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;

namespace Frames.Columnar.Text;

/// <summary>
/// Reads the commonest spellings of numbers and dates without a loop over their bytes. Anything else is left to the
/// general readers. The text lies in a padded buffer, since 16 bytes are read whatever its length.
/// </summary>
internal static unsafe class PlainValues
{
    public const int MaxDigits = 15;

    private const uint DateDashes = 0b00_1001_0000;
    private const uint ClockColons = 0b0010_0100;

    private static ReadOnlySpan<long> Powers => [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// <summary>The days before each month of a common year, and last those of the year.</summary>
    private static ReadOnlySpan<short> DaysBefore => [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

    /// <summary>A bit for each of the first bytes, at most 16, that is not a digit.</summary>
    [MethodImpl(Hot.Inline)]
    public static uint NonDigits(byte* text, int length) =>
        Vector128.GreaterThan(Vector128.Load(text) - Vector128.Create((byte)'0'), Vector128.Create((byte)9))
            .ExtractMostSignificantBits() & ((1u << length) - 1);

    [MethodImpl(Hot.Inline)]
    public static bool TryInteger(byte* text, int length, out long value)
    {
        var sign = *text == '-' ? 1 : 0;
        text += sign;
        length -= sign;
        if ((uint)(length - 1) >= MaxDigits || NonDigits(text, length) != 0)
        {
            value = 0;
            return false;
        }

        value = (Digits(text, length) ^ -sign) + sign;
        return true;
    }

    /// <summary>Reads digits with at most one mark among them, as an integer and a scale of at most 8.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryDecimal(
        byte* text, int length, byte mark, out long unscaled, out int scale, out bool isNegative)
    {
        isNegative = *text == '-';
        text += isNegative ? 1 : 0;
        length -= isNegative ? 1 : 0;
        (unscaled, scale) = (0, 0);
        if ((uint)(length - 1) >= MaxDigits)
        {
            return false;
        }

        var others = NonDigits(text, length);
        if (others == 0)
        {
            unscaled = Digits(text, length);
            return true;
        }

        var point = BitOperations.TrailingZeroCount(others);
        scale = length - point - 1;
        if (others != 1u << point || text[point] != mark || point == 0 || (uint)(scale - 1) >= 8)
        {
            return false;
        }

        unscaled = (Digits(text, point) * Powers[scale]) + Eight(text + point + 1, scale);
        return true;
    }

    /// <summary>
    /// Both the digits and the power of ten are exact as doubles, so their quotient is rounded correctly.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryDouble(byte* text, int length, byte mark, out double value)
    {
        var isPlain = TryDecimal(text, length, mark, out var unscaled, out var scale, out var isNegative);
        value = isPlain ? (isNegative ? -(double)unscaled : unscaled) / Powers[scale] : 0;
        return isPlain;
    }

    /// <summary>Reads yyyy-MM-dd, from year 1 on. A leap day is left to the general reader.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryDate(byte* text, int length, out int days)
    {
        days = 0;
        if (length != 10 || NonDigits(text, length) != DateDashes || text[4] != '-' || text[7] != '-')
        {
            return false;
        }

        var year = (uint)Eight(text, 4);
        var month = (text[5] * 10) + text[6] - (11 * '0') - 1;
        var day = (text[8] * 10) + text[9] - (11 * '0') - 1;
        if (year == 0 || (uint)month >= 12 || (uint)day >= DaysBefore[month + 1] - DaysBefore[month])
        {
            return false;
        }

        // This year's leap day counts from March on.
        var leapYears = year - ((uint)(month - 2) >> 31);
        days = (int)(((year - 1) * 365) + (leapYears / 4) - (leapYears / 100) + (leapYears / 400)) + DaysBefore[month]
            + day - 719_162;
        return true;
    }

    /// <summary>
    /// Reads such a date, a space or a T, HH:mm:ss, up to six digits of fraction, and perhaps a Z for UTC.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryTimestamp(byte* text, int length, out int days, out long micros, out bool isUtc)
    {
        (days, micros) = (0, 0);
        isUtc = length > 19 && text[length - 1] == 'Z';
        var digits = length - (isUtc ? 21 : 20);
        if (digits is < -1 or 0 or > 6 || !TryDate(text, 10, out days) || text[10] is not ((byte)' ' or (byte)'T')
            || NonDigits(text + 11, 9 + digits) != (digits < 0 ? ClockColons : ClockColons | (1 << 8))
            || text[13] != ':' || text[16] != ':' || (digits > 0 && text[19] != '.'))
        {
            return false;
        }

        var (hour, minute, second) = (Eight(text + 11, 2), Eight(text + 14, 2), Eight(text + 17, 2));
        micros = (((((hour * 60) + minute) * 60) + second) * Micros.PerSecond)
            + (digits > 0 ? Eight(text + 20, digits) * Powers[6 - digits] : 0);
        return hour < 24 && minute < 60 && second < 60;
    }

    [MethodImpl(Hot.Inline)]
    private static long Digits(byte* text, int count) =>
        count <= 8 ? Eight(text, count) : (Eight(text, count - 8) * Powers[8]) + Eight(text + count - 8, 8);

    /// <summary>The value of 1 to 8 digits. Neighbours are joined into pairs, then fours, then the eight.</summary>
    [MethodImpl(Hot.Inline)]
    private static long Eight(byte* text, int count)
    {
        var digits = (*(ulong*)text & 0x0F0F0F0F0F0F0F0F) << (64 - (8 * count));
        digits = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        digits = ((digits * 100) + (digits >> 16)) & 0x0000FFFF0000FFFF;
        return (uint)((digits * 10_000) + (digits >> 32));
    }
}
