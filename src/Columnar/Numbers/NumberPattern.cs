using System.Text;
using System.Text.RegularExpressions;
using Frames.Columnar.Text;
using Frames.Core;

namespace Frames.Columnar.Numbers;

/// <summary>A number pattern of <c>to_number</c> and <c>to_char</c>, such as <c>S$99,990.00</c>.</summary>
internal sealed class NumberPattern
{
    private const string Shape =
        @"^(?<lead>MI|S)?(?<dollar>\$)?(?<whole>(?>[09]+(,[09]+)*))?"
        + @"(?<point>\.)?(?<fraction>[09]*)((?<trail>MI|S)|(?<angles>PR))?\z";

    private readonly string _lead, _whole, _trail;
    private readonly bool _hasDollar, _hasPoint, _hasAngles;

    public NumberPattern(string pattern)
    {
        Text = pattern;
        var match = Regex.Match(
            pattern.ToUpperInvariant().Replace('G', ',').Replace('D', '.'), Shape);
        (_lead, _whole, _trail) = (Part("lead"), Part("whole"), Part("trail"));
        (_hasDollar, _hasPoint, _hasAngles) = (Part("dollar") != "", Part("point") != "", Part("angles") != "");
        Scale = Part("fraction").Length;
        Precision = Scale + _whole.Count(char.IsAsciiDigit);
        if (Precision == 0 || (_lead != "" && _lead == _trail))
        {
            throw new FramesException(
                "INVALID_FORMAT.UNEXPECTED_TOKEN",
                $"The number pattern '{pattern}' is not of the form [MI|S] [$] [0|9|G|,]... [.|D] [0|9]... [MI|S|PR].");
        }

        string Part(string name) => match.Groups[name].Value;
    }

    public string Text { get; }

    public int Precision { get; }

    public int Scale { get; }

    public bool TryParse(ReadOnlySpan<byte> text, out Int128 unscaled)
    {
        unscaled = 0;
        var cursor = new TextCursor(text);
        var inAngles = _hasAngles && cursor.Skip('<');
        var negative = inAngles ^ TakeMinus(ref cursor, _lead);
        if (_hasDollar && !cursor.Skip('$'))
        {
            return false;
        }

        var groups = TakeRun(ref cursor).Split(',');
        var fraction = _hasPoint && cursor.Skip('.') ? TakeRun(ref cursor) : "";
        negative ^= TakeMinus(ref cursor, _trail);
        var expected = _whole.Split(',');
        var digits = Encoding.ASCII.GetBytes($"{(negative ? "-" : "")}{string.Concat(groups)}.{fraction}");
        return (!inAngles || cursor.Skip('>')) && cursor.AtEnd
            && fraction.Length <= Scale && groups.Length <= expected.Length
            && Enumerable.Range(1, expected.Length).All(i => Fits(i <= groups.Length ? groups[^i] : "", expected[^i]))
            && NumberText.ParseDecimal(digits, Precision, Scale, out unscaled) == DecimalParse.Valid;

        static bool Fits(string group, string wanted) =>
            wanted.StartsWith('0') ? group.Length == wanted.Length : group.Length <= wanted.Length;
    }

    /// <summary>Writes a decimal. If it has more digits than the pattern, each digit is a number sign.</summary>
    public string Format(Int128 unscaled, int scale)
    {
        var parts = new Utf8Builder().AppendDecimal(Int128.Abs(unscaled), scale).ToString().Split('.');
        var (whole, fraction) = (parts[0].TrimStart('0'), parts.Length > 1 ? parts[1].TrimEnd('0') : "");
        (whole, fraction) = whole.Length > Precision - Scale || fraction.Length > Scale
            ? (new string('#', Precision - Scale), new string('#', Scale))
            : (whole.PadLeft(Precision - Scale), fraction.PadRight(Scale, '0'));

        var negative = unscaled < 0;
        var text = new StringBuilder(_hasAngles && negative ? "<" : "");
        AppendSign(text, _lead, negative);
        text.Append(_hasDollar ? "$" : "");
        var next = 0;
        foreach (var group in _whole.Split(','))
        {
            text.Append(next == 0 ? "" : char.IsAsciiDigit(text[^1]) ? "," : " ");
            var digits = whole.Substring(next, group.Length);
            text.Append(group.StartsWith('0') ? digits.Replace(' ', '0') : digits);
            next += group.Length;
        }

        // A leading sign stands next to the first digit.
        text = new(Regex.Replace(text.ToString(), "([-+<])( +)", "$2$1"));
        if (_hasPoint && text is [.., ' '])
        {
            text[^1] = '0';
        }

        text.Append(!_hasPoint ? "" : Scale == 0 ? " " : "." + fraction);
        AppendSign(text, _trail, negative);
        AppendSign(text, _hasAngles ? "PR" : "", negative);
        return text.ToString();
    }

    private static StringBuilder AppendSign(StringBuilder text, string sign, bool negative) => (sign, negative) switch
    {
        ("S" or "MI", true) => InsertBeforeSpaces(text, '-'),
        ("S", false) => InsertBeforeSpaces(text, '+'),
        ("PR", true) => InsertBeforeSpaces(text, '>'),
        _ => text.Append(' ', sign == "PR" ? 2 : sign == "MI" ? 1 : 0),
    };

    private static StringBuilder InsertBeforeSpaces(StringBuilder text, char mark) =>
        text.Insert(text.ToString().TrimEnd(' ').Length, mark);

    private static bool TakeMinus(ref TextCursor cursor, string sign) =>
        sign == "S" ? cursor.TakeSign() < 0 : sign == "MI" && cursor.Skip('-');

    private static string TakeRun(ref TextCursor cursor)
    {
        var run = cursor.Rest[..^cursor.Rest.TrimStart("0123456789, \t\n\v\f\r"u8).Length];
        cursor.Rest = cursor.Rest[run.Length..];
        return string.Concat(Encoding.ASCII.GetString(run).Where(next => next > ' '));
    }
}
