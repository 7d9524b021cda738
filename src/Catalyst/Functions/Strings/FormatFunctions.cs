using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Frames.Catalyst.Functions.Numbers;
using Frames.Columnar.Numbers;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>Values to and from text by a pattern.</summary>
internal static class FormatFunctions
{
    public static Function[] Declare() =>
    [
        new("format_string printf(format string, values any...) -> format",
            "Writes values by a format in the manner of Java's printf.",
            example: "format_string('%s: %05.1f', 'mean', 2.25D)", result: "mean: 002.3",
            Printf.Bind),

        new("format_number(expr numeric!, format int|string!) -> string",
            "Writes a number with thousands separators and so many places, or by a pattern of # and 0.",
            example: "format_number(1234.5, 2)", result: "1,234.50",
            FormatNumber),

        new("to_number try_to_number(str string, const format string) [boxed]",
            "Reads a decimal by a pattern of 0, 9, G, D, $, S, MI and PR.",
            example: "to_number('$1,200.50', '$9,999.99')", result: "1200.50",
            ToNumber),

        new("to_char to_varchar(expr any, format string) -> string [boxed]",
            "Writes a number by a pattern of to_number, a date by one of date_format, or bytes in hex, "
            + "base64 or utf-8.",
            example: "to_char(-7.5, '00.00MI')", result: "07.50-",
            ToChar),
    ];

    /// <summary>A finite number's digits, rounded to so many places, split at the point and without a sign.</summary>
    public static (string Whole, string Fraction) Digits(
        (BigInteger Unscaled, int Scale) number, int places, MidpointRounding mode)
    {
        var (size, extra) = (BigInteger.Abs(number.Unscaled), places - number.Scale);
        var digits = extra >= 0
            ? size.ToString(CultureInfo.InvariantCulture) + new string('0', extra)
            : RoundingFunctions.Divide(size, BigInteger.Pow(10, -extra), mode).ToString(CultureInfo.InvariantCulture);
        digits = digits.PadLeft(places + 1, '0');
        return (digits[..^places], digits[^places..]);
    }

    public static string Grouped(string digits, int size) =>
        string.Concat(digits.Select((digit, i) => i > 0 && (digits.Length - i) % size == 0 ? $",{digit}" : $"{digit}"));

    private static Call FormatNumber(FunctionCall call) => call[1].Type is StringType
        ? call.Boxed(row => ByPattern(row, row.Bytes(1).IsEmpty ? "#,##0" : row.String(1)))
        : call.Text((row, text) => row.Int(1) is >= 0 and var places
            ? FixedPoint.TryAppend(text, row, 0, places, MidpointRounding.ToEven, isGrouped: true)
                ?? text.Append(ByPattern(row, "#,##0." + new string('0', Math.Min(places, 340))))
            : null);

    /// <summary>Writes a number by a pattern such as <c>$#,##0.0#</c>, with ties rounded to even.</summary>
    private static string ByPattern(Row row, string pattern)
    {
        var parts = Regex.Match(pattern, @"^([^#0,.;]*)([#0,]*)\.?([#0]*)([^;]*)", RegexOptions.Singleline).Groups;
        var (prefix, whole, fraction, suffix) = (parts[1].Value, parts[2].Value, parts[3].Value, parts[4].Value);
        if (row.Vector(0).Type is FloatType or DoubleType && !double.IsFinite(row.Double(0)))
        {
            return double.IsNaN(row.Double(0)) ? "NaN" : $"{(row.Double(0) < 0 ? "-" : "")}{prefix}∞{suffix}";
        }

        var (unscaled, scale) = row.Vector(0).Type switch
        {
            DecimalType type => (row.Decimal(0), type.Scale),
            IntegralType => (row.Long(0), 0),
            _ => DigitsToRound(row.Double(0), fraction.Length),
        };
        var digits = Digits(
            (unscaled, scale - ((prefix + suffix).Contains('%') ? 2 : 0)), fraction.Length, MidpointRounding.ToEven);
        var leading = digits.Whole.TrimStart('0')
            .PadLeft(Math.Max(whole.Count('0'), fraction.Contains('0') ? 0 : 1), '0');
        var trailing = digits.Fraction.TrimEnd('0').PadRight(fraction.Count('0'), '0');
        var group = whole.Contains(',') ? Math.Max(whole.Length - whole.LastIndexOf(',') - 1, 1) : int.MaxValue;
        var sign = unscaled < 0 ? "-" : "";
        return sign + prefix + Grouped(leading, group) + (trailing == "" ? "" : ".") + trailing + suffix;
    }

    /// <summary>The shortest digits of a double, or all of them if the shortest only seem to be a tie.</summary>
    private static (BigInteger Unscaled, int Scale) DigitsToRound(double value, int places)
    {
        var shortest = RoundingFunctions.ShortestDecimal(value);
        if (shortest.Scale != places + 1 || BigInteger.Abs(shortest.Unscaled) % 10 != 5)
        {
            return shortest;
        }

        // A whole number divided by 2^n is that number times 5^n, divided by 10^n.
        var scale = Math.Max(52 - Math.ILogB(value), 0);
        return (new BigInteger(Math.ScaleB(value, scale)) * BigInteger.Pow(5, scale), scale);
    }

    private static NumberPattern? Pattern(FunctionCall call) => call.Constant(1) is string text ? new(text) : null;

    private static Call ToNumber(FunctionCall call)
    {
        if (Pattern(call) is not { } pattern)
        {
            return call.Returning(new DecimalType(10, 0)).Returns(null);
        }

        var type = pattern.Precision <= DecimalType.MaxPrecision
            ? new DecimalType(pattern.Precision, pattern.Scale)
            : throw call.Error("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", "takes a pattern of 38 digits at most");
        return call.Returning(type).Value(row => pattern.TryParse(row.Bytes(0), out var value)
            ? value
            : call.Reject<Int128?>("INVALID_FORMAT.MISMATCH_INPUT", $"cannot read '{row[0]}' as '{pattern.Text}'"));
    }

    private static Expression ToChar(FunctionCall call)
    {
        switch (call[0].Type)
        {
            case DateType or TimestampType or TimestampNtzType or TimeType:
                return call.Context.Call("date_format", call.Arguments);
            case BinaryType:
                return (call[1].IsFoldable ? (string?)call.Constant(1) : null)?.ToLowerInvariant() switch
                {
                    ("hex" or "base64") and var name => call.Context.Call(name, call[0]),
                    "utf-8" => call.Context.Call("decode", call.Arguments),
                    _ => throw call.InvalidValue(
                        "BINARY_FORMAT", "needs the constant hex, base64 or utf-8 as the format of bytes"),
                };
            default:
                var type = Parameter.Parse("expr decimal").Target(call[0].Type, call.Context) as DecimalType
                    ?? throw call.Mismatch(
                        $"needs a number, a date, a time or bytes, but {call[0]} is {call[0].Type.Sql}");
                var pattern = Pattern(call);
                return call.Casting(0, type).Boxed(row => pattern!.Format(row.Decimal(0), type.Scale));
        }
    }
}
