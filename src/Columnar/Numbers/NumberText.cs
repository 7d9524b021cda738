using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;

namespace Frames.Columnar.Numbers;

/// <summary>The outcome of reading a decimal.</summary>
internal enum DecimalParse
{
    Valid,
    Malformed,
    OutOfRange,
}

/// <summary>Numbers and booleans to and from the text of casts. The readers ignore white space at both ends.</summary>
internal static class NumberText
{
    /// <summary>Reads an integer. With <paramref name="allowFraction"/>, digits after a point are dropped.</summary>
    public static bool TryParseInteger(ReadOnlySpan<byte> text, bool allowFraction, out long value)
    {
        if (TryReadPlain(text, out var isNegative, out var plain, out var places) && places < 0 && (long)plain >= 0)
        {
            value = isNegative ? -(long)plain : (long)plain;
            return true;
        }

        var cursor = new TextCursor(TextCursor.Trim(text));
        var sign = cursor.TakeSign();
        var hasText = !cursor.AtEnd;
        cursor.Rest = cursor.Rest.TrimStart((byte)'0');
        var digits = cursor.CountDigits();
        var size = digits <= 19 ? unchecked((ulong)cursor.TakeDigits(digits)) : ulong.MaxValue;
        if (allowFraction && cursor.Skip('.'))
        {
            cursor.TakeFraction(0);
        }

        value = unchecked(sign * (long)size);
        return hasText && cursor.AtEnd && size <= (sign < 0 ? 1UL << 63 : long.MaxValue);
    }

    /// <summary>
    /// Reads a float or double as Java does, and also <c>inf</c>, <c>infinity</c> and <c>nan</c> in any case.
    /// </summary>
    public static bool TryParseFloat<T>(ReadOnlySpan<byte> text, out T value)
        where T : struct, IFloatingPointIeee754<T>
    {
        const NumberStyles Style =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (TryReadPlain(text, out var isNegative, out var plain, out var places)
            && TryNearest(plain, Math.Max(places, 0), out value))
        {
            value = isNegative ? -value : value;
            return true;
        }

        text = TextCursor.Trim(text);
        var number = text is [.., (byte)'d' or (byte)'D' or (byte)'f' or (byte)'F'] ? text[..^1] : text;
        if (number is [.., (>= (byte)'0' and <= (byte)'9') or (byte)'.'])
        {
            return T.TryParse(number, Style, CultureInfo.InvariantCulture, out value);
        }

        var cursor = new TextCursor(text);
        var infinity = cursor.TakeSign() < 0 ? T.NegativeInfinity : T.PositiveInfinity;
        var isInfinite = cursor.Skip("infinity"u8) || cursor.Skip("inf"u8);
        value = isInfinite ? infinity : T.NaN;
        return isInfinite ? cursor.AtEnd : Ascii.EqualsIgnoreCase(text, "nan"u8) || cursor.Rest.SequenceEqual("NaN"u8);
    }

    /// <summary>The nearest float or double to a decimal.</summary>
    [MethodImpl(Hot.Inline)]
    public static T ToFloat<T>(Int128 unscaled, int scale)
        where T : struct, IFloatingPointIeee754<T>
    {
        var isNegative = Int128.IsNegative(unscaled);
        return TryNearest((UInt128)(isNegative ? -unscaled : unscaled), scale, out T size)
            ? isNegative ? -size : size
            : ThroughText<T>(unscaled, scale);
    }

    /// <summary>Reads a decimal, with or without an exponent, and rounds it half up to a scale.</summary>
    public static DecimalParse ParseDecimal(ReadOnlySpan<byte> text, int precision, int scale, out Int128 unscaled)
    {
        if (TryReadPlain(text, out var isNegative, out var plain, out var places))
        {
            var fits = DecimalMath.TryRescale(plain, Math.Max(places, 0), precision, scale, out unscaled);
            unscaled = isNegative ? -unscaled : unscaled;
            return fits ? DecimalParse.Valid : DecimalParse.OutOfRange;
        }

        unscaled = 0;
        if (!TrySplitDecimal(text, out var sign, out var whole, out var fraction, out var exponent))
        {
            return DecimalParse.Malformed;
        }

        // The digits of both parts form one run, of which the first "kept" lie before the place of rounding.
        var count = whole.Length + fraction.Length;
        var kept = whole.Length + exponent + scale;
        var start = !whole.IsEmpty ? 0 : fraction.IndexOfAnyExcept((byte)'0');
        if (start < 0 || kept < 0)
        {
            return DecimalParse.Valid;
        }

        if (kept - start > precision)
        {
            return DecimalParse.OutOfRange;
        }

        var (narrow, allNines, i) = (0L, true, start);
        for (; i < kept && i < start + 18; i++)
        {
            var digit = DigitAt(whole, fraction, i);
            (narrow, allNines) = (narrow * 10 + digit, allNines & digit == 9);
        }

        for (unscaled = narrow; i < kept; i++)
        {
            var digit = DigitAt(whole, fraction, i);
            (unscaled, allNines) = (unscaled * 10 + digit, allNines & digit == 9);
        }

        var roundsUp = kept < count && DigitAt(whole, fraction, (int)kept) >= 5;
        unscaled += roundsUp ? 1 : 0;
        unscaled = sign < 0 ? -unscaled : unscaled;
        return roundsUp && allNines && kept - start == precision ? DecimalParse.OutOfRange : DecimalParse.Valid;

        static int DigitAt(ReadOnlySpan<byte> whole, ReadOnlySpan<byte> fraction, int i) =>
            i < whole.Length ? whole[i] - '0'
                : i - whole.Length < fraction.Length ? fraction[i - whole.Length] - '0'
                : 0;
    }

    /// <summary>The least precision and scale that hold the digits of a decimal as it is written.</summary>
    public static bool TryMeasureDecimal(ReadOnlySpan<byte> text, out long precision, out long scale)
    {
        var valid = TrySplitDecimal(text, out _, out var whole, out var fraction, out var exponent);
        var digits = whole.IsEmpty ? fraction.TrimStart((byte)'0').Length : whole.Length + fraction.Length;
        scale = Math.Max(fraction.Length - exponent, 0);
        precision = Math.Max(Math.Max(digits, 1) + Math.Max(exponent - fraction.Length, 0), scale);
        return valid;
    }

    /// <summary>Reads t, true, y, yes or 1, and f, false, n, no or 0, in any case.</summary>
    public static bool TryParseBoolean(ReadOnlySpan<byte> text, out bool value)
    {
        var cursor = new TextCursor(TextCursor.Trim(text));
        value = cursor.Skip("true"u8) || cursor.Skip("t"u8) || cursor.Skip("yes"u8) || cursor.Skip("y"u8)
            || cursor.Skip('1');
        return (value || cursor.Skip("false"u8) || cursor.Skip("f"u8) || cursor.Skip("no"u8) || cursor.Skip("n"u8)
            || cursor.Skip('0')) && cursor.AtEnd;
    }

    /// <summary>
    /// Writes the shortest digits that read back as the value, in Java's layout: 100.0, 0.001, 1.0E7.
    /// </summary>
    public static Utf8Builder AppendFloat<T>(this Utf8Builder text, T value)
        where T : struct, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(double) && Math.Abs(double.CreateTruncating(value)) is > 0 and < 1e7
            && DoubleDigits.TryShortest(double.CreateTruncating(value), out var unscaled, out var scale))
        {
            return scale > 0
                ? text.AppendDecimal(unscaled, scale)
                : text.AppendNumber(long.CreateTruncating(value)).Append(".0"u8);
        }

        if (T.IsNaN(value))
        {
            return text.Append("NaN"u8);
        }

        text.Append(T.IsNegative(value) ? "-"u8 : ""u8);
        if (T.IsInfinity(value) || T.IsZero(value))
        {
            return text.Append(T.IsZero(value) ? "0.0"u8 : "Infinity"u8);
        }

        Span<byte> buffer = stackalloc byte[32];
        var digits = ShortestDigits(T.Abs(value), buffer, out var point);
        if (point is < -2 or > 7)
        {
            text.Append(digits[..1]).Append('.').Append(digits.Length > 1 ? digits[1..] : "0"u8);
            return text.Append('E').AppendNumber(point - 1);
        }

        return point <= 0 ? text.Append("0."u8).Append('0', -point).Append(digits)
            : point >= digits.Length ? text.Append(digits).Append('0', point - digits.Length).Append(".0"u8)
            : text.Append(digits[..point]).Append('.').Append(digits[point..]);
    }

    /// <summary>Writes a decimal with all the digits of its scale, and no exponent.</summary>
    public static Utf8Builder AppendDecimal(this Utf8Builder text, Int128 unscaled, int scale)
    {
        if (unscaled == (long)unscaled && unscaled != long.MinValue && scale is > 0 and <= Digits.MaxExponent)
        {
            var (whole, fraction) = Math.DivRem((ulong)Math.Abs((long)unscaled), Digits.PowersOfTen[scale]);
            return (unscaled < 0 ? text.Append('-') : text).AppendNumber((long)whole).Append('.')
                .AppendNumber((long)fraction, scale);
        }

        Span<byte> buffer = stackalloc byte[40];
        unscaled.TryFormat(buffer, out var length, default, CultureInfo.InvariantCulture);
        var digits = buffer[(unscaled < 0 ? 1 : 0)..length];
        text.Append(unscaled < 0 ? "-"u8 : ""u8);
        return scale == 0 ? text.Append(digits)
            : digits.Length <= scale ? text.Append("0."u8).Append('0', scale - digits.Length).Append(digits)
            : text.Append(digits[..^scale]).Append('.').Append(digits[^scale..]);
    }

    /// <summary>
    /// Writes a decimal as Java does: with an exponent if it has more than six zeros after the point.
    /// </summary>
    public static Utf8Builder AppendScientificDecimal(this Utf8Builder text, Int128 unscaled, int scale)
    {
        Span<byte> buffer = stackalloc byte[40];
        Int128.Abs(unscaled).TryFormat(buffer, out var digits, default, CultureInfo.InvariantCulture);
        var exponent = digits - 1 - scale;
        return exponent >= -6
            ? text.AppendDecimal(unscaled, scale)
            : text.AppendDecimal(unscaled, digits - 1).Append('E').AppendNumber(exponent);
    }

    /// <summary>
    /// Reads the form that most numbers have: an optional minus, and up to 19 digits with at most one point among them.
    /// The places are the digits after the point, or -1 if there is no point.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private static bool TryReadPlain(ReadOnlySpan<byte> text, out bool isNegative, out ulong digits, out int places)
    {
        isNegative = text is [(byte)'-', ..];
        text = isNegative ? text[1..] : text;
        var (value, point, i) = (0UL, -1, 0);
        for (; i < text.Length; i++)
        {
            var digit = (uint)(text[i] - '0');
            if (digit <= 9)
            {
                value = unchecked(value * 10 + digit);
            }
            else if (text[i] == '.' && point < 0)
            {
                point = i;
            }
            else
            {
                break;
            }
        }

        (digits, places) = (value, point < 0 ? -1 : i - point - 1);
        return i == text.Length && (point < 0 ? i : i - 1) is > 0 and <= Digits.MaxExponent;
    }

    // Rounding twice does a float no harm while the digits and the power of ten are both exact in it.
    [MethodImpl(Hot.Inline)]
    private static bool TryNearest<T>(UInt128 unscaled, int scale, out T value)
        where T : struct, IFloatingPointIeee754<T>
    {
        var nearest = 0.0;
        var isSure = (typeof(T) == typeof(double) || (unscaled < 1 << 24 && scale <= 10))
            && DoubleDigits.TryNearest(unscaled, scale, out nearest);
        value = T.CreateTruncating(nearest);
        return isSure;
    }

    private static T ThroughText<T>(Int128 unscaled, int scale)
        where T : struct, IFloatingPointIeee754<T>
    {
        Span<byte> text = stackalloc byte[48];
        Utf8.TryWrite(text, CultureInfo.InvariantCulture, $"{unscaled}e-{scale}", out var length);
        return T.Parse(text[..length], NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    /// <summary>The significant digits of a positive value, which is 0.digits times ten to the power point.</summary>
    private static ReadOnlySpan<byte> ShortestDigits<T>(T value, Span<byte> buffer, out int point)
        where T : struct, IFloatingPointIeee754<T>
    {
        if (T.IsInteger(value) && double.CreateTruncating(value) < long.MaxValue)
        {
            return WholeDigits(long.CreateTruncating(value), T.One.GetSignificandBitLength(), buffer, out point);
        }

        if (typeof(T) == typeof(double)
            && DoubleDigits.TryShortest(double.CreateTruncating(value), out var unscaled, out var scale))
        {
            var count = Digits.Count((ulong)unscaled);
            Digits.Write(buffer[..count], (ulong)unscaled);
            point = count - scale;
            return buffer[..count];
        }

        // Java prints the nearest two digits where one would do. That differs from ".0" only for the least values.
        var format = value <= T.Epsilon * T.CreateTruncating(20) ? "E1" : "R";
        value.TryFormat(buffer, out var length, format, CultureInfo.InvariantCulture);
        TrySplitDecimal(buffer[..length], out _, out var whole, out var fraction, out var exponent);
        var significant = whole.IsEmpty ? fraction.TrimStart((byte)'0') : fraction;
        point = (int)exponent + whole.Length - (fraction.Length - significant.Length);
        significant.CopyTo(buffer[whole.Length..]);
        return buffer[..(whole.Length + significant.Length)].TrimEnd((byte)'0');
    }

    // Java 17, on which Spark 4 runs, keeps every digit of a whole number that its last bit can reach.
    private static ReadOnlySpan<byte> WholeDigits(long value, int precisionBits, Span<byte> buffer, out int point)
    {
        var (unit, noise) = (1UL, 1UL << Math.Max((int)long.Log2(value) - precisionBits - 1, 0));
        while (unit * 10 <= noise)
        {
            unit *= 10;
        }

        var rounded = ((ulong)value + unit / 2) / unit * unit;
        rounded.TryFormat(buffer, out point, default, CultureInfo.InvariantCulture);
        return buffer[..point].TrimEnd((byte)'0');
    }

    private static bool TrySplitDecimal(
        ReadOnlySpan<byte> text, out int sign, out ReadOnlySpan<byte> whole, out ReadOnlySpan<byte> fraction,
        out long exponent)
    {
        var cursor = new TextCursor(TextCursor.Trim(text));
        (sign, exponent) = (cursor.TakeSign(), 0);
        whole = cursor.Rest[..cursor.CountDigits()];
        cursor.Rest = cursor.Rest[whole.Length..];
        fraction = cursor.Skip('.') ? cursor.Rest[..cursor.CountDigits()] : default;
        cursor.Rest = cursor.Rest[fraction.Length..];
        var valid = whole.Length + fraction.Length > 0;
        whole = whole.TrimStart((byte)'0');
        if (cursor.Skip('e') || cursor.Skip('E'))
        {
            var exponentSign = cursor.TakeSign();
            valid &= cursor.TakeDigits(1, 10, out exponent);
            exponent *= exponentSign;
        }

        return valid && cursor.AtEnd;
    }
}
