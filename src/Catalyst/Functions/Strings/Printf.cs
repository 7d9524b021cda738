using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions.Numbers;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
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

    /// <summary>Writes each row's other arguments by the format in its first.</summary>
    public static Call Bind(FunctionCall call)
    {
        var formats = new Compiled<Piece[]>(0, Split);
        return call.SeeingNulls().Text((row, text) =>
        {
            if (row.IsNull(0))
            {
                return null;
            }

            foreach (var piece in formats[row])
            {
                _ = piece.Plain is { } plain ? text.Append(plain) : Append(text, row, piece, call);
            }

            return text;
        });
    }

    private static Piece[] Split(string format)
    {
        var (pieces, end, next, index) = (new List<Piece>(), 0, 0, 0);
        foreach (Match match in Regex.Matches(format, Specifier))
        {
            var (flags, letter) = (match.Groups["flags"].Value, match.Groups["letter"].Value);
            pieces.Add(Plain(format[end..match.Index] + letter switch { "%" => "%", "n" => "\n", _ => "" }));
            end = match.Index + match.Length;
            if (letter is not ("%" or "n"))
            {
                index = Number(match.Groups["index"]) ?? (flags.Contains('<') ? index : ++next);
                var (width, precision) = (Number(match.Groups["width"]) ?? 0, Number(match.Groups["precision"]));
                pieces.Add(new(null, match.Value, index, flags, width, precision, letter));
            }
        }

        return [.. pieces.Append(Plain(format[end..])).Where(piece => piece.Plain is not [])];

        static Piece Plain(string text) => new(Utf8Text.Encode(text), text, 0, "", 0, null, "");
    }

    private static Utf8Builder Append(Utf8Builder text, Row row, Piece piece, FunctionCall call)
    {
        var (_, source, index, flags, width, precision, letter) = piece;
        if (index == 0 || index >= row.Count)
        {
            throw call.InvalidValue(index == 0 ? "ZERO_INDEX" : "PATTERN", $"has no value for '{source}'");
        }

        var start = text.Length;
        if (TryAppendUsual(text, row, piece) is null)
        {
            var body = Convert(row, index, letter.ToLowerInvariant(), flags, precision, call.Context)
                ?? throw call.InvalidValue("PATTERN", $"cannot write {row.Vector(index).Type.Sql} by '{source}'");
            text.Append(Utf8Text.Encode(char.IsUpper(letter[0]) ? body.ToUpperInvariant() : body));
        }

        return width == 0 ? text : Pad(text, start, flags, width);
    }

    /// <summary>Appends a string or a number that has no special sign, without making a string of it.</summary>
    private static Utf8Builder? TryAppendUsual(Utf8Builder text, Row row, Piece piece) =>
        row.IsNull(piece.Index) || piece.HasSignFlag ? null : (piece.Letter, row.Vector(piece.Index).Type) switch
        {
            ("s", StringType) when piece.Precision is null => text.Append(row.Bytes(piece.Index)),
            ("s", IntegralType) when piece.Precision is null => text.AppendNumber(row.Long(piece.Index)),
            ("d", IntegralType) when !piece.IsGrouped => text.AppendNumber(row.Long(piece.Index)),
            ("d", IntegralType) or ("f", FloatType or DoubleType or DecimalType) => FixedPoint.TryAppend(
                text, row, piece.Index, piece.Letter == "d" ? 0 : piece.Precision ?? 6, MidpointRounding.AwayFromZero,
                piece.IsGrouped),
            _ => null,
        };

    private static int? Number(Group digits) =>
        digits.Length > 0 ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : null;

    /// <summary>Pads what was written from a start on. The width counts UTF-16 units.</summary>
    private static Utf8Builder Pad(Utf8Builder text, int start, string flags, int width)
    {
        ReadOnlySpan<byte> body = text.Written[start..];
        var lacking = width - (Ascii.IsValid(body) ? body.Length : Utf8Text.Decode(body).Length);
        return flags.Contains('-') ? text.Append(' ', lacking)
            : flags.Contains('0') ? text.Insert(text.Length - body.TrimStart("-+ ("u8).Length, '0', lacking)
            : text.Insert(start, ' ', lacking);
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

    /// <summary>Plain text, or else a specifier.</summary>
    private sealed record Piece(
        byte[]? Plain, string Source, int Index, string Flags, int Width, int? Precision, string Letter)
    {
        public bool IsGrouped { get; } = Flags.Contains(',');

        public bool HasSignFlag { get; } = Flags.AsSpan().ContainsAny('+', ' ', '(');
    }
}
