using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions.Numbers;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>
/// The formats of Java's printf: <c>%[index$][flags][width][.precision]</c> and one of s, b, c, d, o, x, f and e.
/// </summary>
internal static class Printf
{
    private const string Specifier =
        @"%(?:(?<index>[0-9]{1,6})\$)?(?<flags>[-#+ 0,(<]{0,8})(?<width>[0-9]{0,6})"
        + @"(?:\.(?<precision>[0-9]{1,4}))?(?<letter>.?)";

    /// <summary>Writes a row's other arguments by the format in its first.</summary>
    public static Utf8Builder Append(Utf8Builder text, Row row, FunctionCall call)
    {
        var (format, end, next, index) = (row.String(0), 0, 0, 0);
        foreach (Match match in Regex.Matches(format, Specifier))
        {
            var (flags, letter) = (match.Groups["flags"].Value, match.Groups["letter"].Value);
            text.Append(Utf8Text.Encode(format.AsSpan(end, match.Index - end)));
            end = match.Index + match.Length;
            if (letter is "%" or "n")
            {
                text.Append(letter == "%" ? '%' : '\n');
                continue;
            }

            index = Number(match.Groups["index"]) ?? (flags.Contains('<') ? index : ++next);
            if (index == 0 || index >= row.Count)
            {
                throw call.InvalidValue(index == 0 ? "ZERO_INDEX" : "PATTERN", $"has no value for '{match.Value}'");
            }

            var precision = Number(match.Groups["precision"]);
            var body = Convert(row, index, letter.ToLowerInvariant(), flags, precision, call.Context)
                ?? throw call.InvalidValue("PATTERN", $"cannot write {row.Vector(index).Type.Sql} by '{match.Value}'");
            body = char.IsUpper(letter[0]) ? body.ToUpperInvariant() : body;
            text.Append(Utf8Text.Encode(Pad(body, flags, Number(match.Groups["width"]) ?? 0)));
        }

        return text.Append(Utf8Text.Encode(format.AsSpan(end)));
    }

    private static int? Number(Group digits) =>
        digits.Length > 0 ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : null;

    private static string Pad(string body, string flags, int width)
    {
        var sign = body.Length - body.AsSpan().TrimStart("-+ (").Length;
        return flags.Contains('-') ? body.PadRight(width)
            : flags.Contains('0') ? body[..sign] + body[sign..].PadLeft(Math.Max(width - sign, 0), '0')
            : body.PadLeft(width);
    }

    private static string? Convert(
        Row row, int index, string letter, string flags, int? precision, BindingContext context)
    {
        var type = row.Vector(index).Type;
        return (letter, type) switch
        {
            ("b", _) => row[index] is null or false ? "false" : "true",
            (not "", _) when row.IsNull(index) => "null",
            ("s", _) => Shortened(new ValueText(TextStyle.Cast, context).Append(new(), row, index), precision),
            ("c", IntegralType) =>
                Rune.TryCreate(int.CreateSaturating(row.Long(index)), out var rune) ? $"{rune}" : null,
            ("o", IntegralType) => (flags.Contains('#') ? "0" : "") + Unsigned(row, index, radix: 8),
            ("x", IntegralType) => (flags.Contains('#') ? "0x" : "") + Unsigned(row, index, radix: 16),
            ("d", IntegralType) => Fixed((row.Long(index), 0), 0, flags),
            ("f" or "e", FloatType or DoubleType) when !double.IsFinite(row.Double(index)) =>
                $"{new Utf8Builder().AppendFloat(row.Double(index))}",
            ("f", FloatType or DoubleType or DecimalType) => Fixed(Exact(row, index), precision ?? 6, flags),
            ("e", FloatType or DoubleType or DecimalType) => Scientific(Exact(row, index), precision ?? 6, flags),
            _ => null,
        };
    }

    private static string Shortened(Utf8Builder text, int? characters)
    {
        text.Length = Characters.LengthOfChars(text.Written, characters ?? int.MaxValue);
        return text.ToString();
    }

    private static string Unsigned(Row row, int index, int radix)
    {
        var mask = ulong.MaxValue >> (64 - 8 * row.Vector(index).Physical.Width());
        return System.Convert.ToString(row.Long(index) & (long)mask, radix);
    }

    private static (BigInteger Unscaled, int Scale) Exact(Row row, int index) =>
        row.Vector(index).Type is DecimalType type
            ? (row.Decimal(index), type.Scale)
            : RoundingFunctions.ShortestDecimal(row.Double(index));

    private static string Fixed((BigInteger Unscaled, int Scale) number, int places, string flags)
    {
        var (whole, fraction) = FormatFunctions.Digits(number, places, MidpointRounding.AwayFromZero);
        var digits =
            (flags.Contains(',') ? FormatFunctions.Grouped(whole, 3) : whole) + (places > 0 ? "." : "") + fraction;
        return number.Unscaled >= 0 ? (flags.Contains('+') ? "+" : flags.Contains(' ') ? " " : "") + digits
            : flags.Contains('(') ? $"({digits})"
            : "-" + digits;
    }

    private static string Scientific((BigInteger Unscaled, int Scale) number, int places, string flags)
    {
        var point = BigInteger.Abs(number.Unscaled).ToString(CultureInfo.InvariantCulture).Length - 1;
        point +=
            FormatFunctions.Digits((number.Unscaled, point), places, MidpointRounding.AwayFromZero).Whole.Length - 1;
        var exponent = number.Unscaled.IsZero ? 0 : point - number.Scale;
        return Fixed((number.Unscaled, point), places, flags)
            + exponent.ToString("'e'+00;'e'-00", CultureInfo.InvariantCulture);
    }
}
