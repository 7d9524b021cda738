using System.Globalization;

namespace Frames.Sql.Tests;

/// <summary>A culture in which nothing is spelled as in the invariant one, so that any use of it shows.</summary>
internal static class OddCulture
{
    public static CultureInfo Create()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        var (numbers, dates) = (culture.NumberFormat, culture.DateTimeFormat);
        (numbers.NumberDecimalSeparator, numbers.NumberGroupSeparator) = (",", ".");
        (numbers.NegativeSign, numbers.PositiveSign, numbers.NaNSymbol) = ("minus", "plus", "none");
        (numbers.PositiveInfinitySymbol, numbers.NegativeInfinitySymbol) = ("up", "down");
        (dates.DateSeparator, dates.TimeSeparator) = ("_", "h");
        return culture;
    }
}
