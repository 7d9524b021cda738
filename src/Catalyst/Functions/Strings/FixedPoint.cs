using Frames.Catalyst.Functions.Numbers;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>Writes numbers of everyday size with a fixed number of places, with no object for their digits.</summary>
internal static class FixedPoint
{
    /// <summary>
    /// Appends an argument, with a minus if it was negative before rounding, or else returns null and appends nothing.
    /// </summary>
    /// <param name="text">The builder.</param>
    /// <param name="row">The row.</param>
    /// <param name="argument">An integer, a decimal, a float or a double.</param>
    /// <param name="places">The digits after the point.</param>
    /// <param name="ties">
    /// Away from zero, which goes by a double's shortest digits; or to even, which goes by its exact value.
    /// </param>
    /// <param name="isGrouped">Whether commas stand between the thousands.</param>
    public static Utf8Builder? TryAppend(
        Utf8Builder text, Row row, int argument, int places, MidpointRounding ties, bool isGrouped)
    {
        if (places > DecimalType.MaxLongPrecision
            || !TryDigits(row, argument, places, ties, out var digits, out var scale)
            || digits == long.MinValue || scale - places > DecimalType.MaxLongPrecision)
        {
            return null;
        }

        var size = Math.Abs(digits);
        size = scale > places ? RoundingFunctions.Divide(size, (long)Digits.PowersOfTen[scale - places], ties) : size;
        scale = Math.Min(scale, places);
        var start = (digits < 0 ? text.Append('-') : text).Length;
        text.AppendDecimal(size, Math.Max(scale, 0)).Append('0', -scale);
        var point = scale > 0 ? text.Length - scale - 1 : text.Length;
        (scale <= 0 && places > 0 ? text.Append('.') : text).Append('0', places - Math.Max(scale, 0));
        for (var comma = point - 3; isGrouped && comma > start; comma -= 3)
        {
            text.Insert(comma, ',');
        }

        return text;
    }

    private static bool TryDigits(
        Row row, int argument, int places, MidpointRounding ties, out long digits, out int scale)
    {
        var vector = row.Vector(argument);
        if (vector.Physical is not (PhysicalType.Float or PhysicalType.Double))
        {
            var exact = vector.Type is DecimalType ? row.Decimal(argument) : row.Long(argument);
            (digits, scale) = ((long)exact, (vector.Type as DecimalType)?.Scale ?? 0);
            return digits == exact;
        }

        var value = row.Double(argument);
        if (!DoubleDigits.TryShortest(value, out digits, out scale))
        {
            return false;
        }

        if (ties != MidpointRounding.ToEven || scale != places + 1 || Math.Abs(digits) % 10 != 5)
        {
            return true;
        }

        // One more digit tells on which side of the seeming tie the exact value lies.
        var isExact = Math.Abs(digits) < DoubleDigits.ExactLimit;
        var side = Math.Sign(Math.FusedMultiplyAdd(value, DoubleDigits.PowersOfTen[scale], -digits));
        (digits, scale) = (10 * digits + side, scale + 1);
        return isExact;
    }
}
