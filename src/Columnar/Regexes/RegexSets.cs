using System.Globalization;
using System.Text;

namespace Frames.Columnar.Regexes;

/// <summary>
/// Translates the parts of a Java regular expression that match one character: escapes and classes. Java's character
/// is a code point, and .NET's a UTF-16 unit, so one above U+FFFF becomes a pair of surrogates.
/// </summary>
/// <param name="cursor">The pattern.</param>
/// <param name="meetsPairs">Whether the text may have such pairs, which a negated class must then take whole.</param>
/// <param name="isUnicode">Whether <c>\d</c>, <c>\s</c> and <c>\w</c> reach beyond ASCII.</param>
internal sealed class RegexSets(RegexCursor cursor, bool meetsPairs, bool isUnicode)
{
    private const int MaxDepth = 32;
    private const string High = @"\uD800-\uDBFF", Low = @"\uDC00-\uDFFF";

    public static string Literal(int codePoint) => codePoint <= char.MaxValue
        ? Unit(codePoint)
        : $"(?:{string.Concat(char.ConvertFromUtf32(codePoint).Select(unit => Unit(unit)))})";

    /// <summary>Any character outside some ranges.</summary>
    public string Not(string ranges) => meetsPairs ? $"(?:[{High}][{Low}]|[^{ranges}{High}])"
        : ranges == "" ? @"[\s\S]"
        : $"[^{ranges}]";

    /// <summary>Translates an escape that names a class, such as <c>\d</c> or <c>\P{L}</c>, if one is next.</summary>
    public string? TakeNamedClass() =>
        TakeNamedRanges() is var (ranges, isNegated) ? (isNegated ? Not(ranges) : $"[{ranges}]") : null;

    /// <summary>Reads one character, which may be written as an escape.</summary>
    public int TakeCharacter() => !cursor.Skip(@"\") ? cursor.TakeCodePoint() : cursor.TakeCodePoint() switch
    {
        'a' => '\a',
        'e' => '\e',
        'f' => '\f',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'c' => cursor.Take() ^ 64,
        '0' when cursor.Rest is [>= '0' and <= '7' and var first, ..] =>
            Convert.ToInt32(cursor.TakeRun("01234567", first <= '3' ? 3 : 2), 8),
        'x' => cursor.Skip("{") ? Hex(cursor.TakeUntil("}")) : Hex($"{cursor.Take()}{cursor.Take()}"),
        'u' => TakeUnits(),
        < 128 and var letter when char.IsAsciiLetterOrDigit((char)letter) =>
            throw new ArgumentException($@"\{(char)letter} is not an escape."),
        var other => other,
    };

    /// <summary>
    /// Translates a class, after its opening bracket. Java's nested classes become alternatives, and its intersections
    /// look-aheads.
    /// </summary>
    public string TakeClass(int depth = 0)
    {
        var isNegated = depth < MaxDepth
            ? cursor.Skip("^")
            : throw new ArgumentException("Its classes nest too deeply.");
        var (members, conditions) = (new Members(), "");
        do
        {
            if (cursor.Skip("&&"))
            {
                (members, conditions) = (new(), $"{conditions}(?={members})");
            }
            else
            {
                TakeMember(members, depth);
            }
        }
        while (!cursor.Skip("]"));

        return !isNegated ? $"(?:{conditions}{members})"
            : members.Others.Count == 0 && conditions == "" ? Not(members.Ranges.ToString())
            : $"(?:(?<![{High}])(?!{conditions}{members}){Not("")})";
    }

    private static string Unit(int unit) => $@"\u{unit:X4}";

    private static int Hex(string digits) =>
        uint.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var value) && value <= 0x10FFFF
            ? (int)value
            : throw new ArgumentException($"'{digits}' is not the code of a character.");

    /// <summary>The ranges of a class that means ASCII alone in Java, and more or nothing in .NET.</summary>
    private static string? AsciiRanges(string name) => name switch
    {
        "d" or "Digit" => "0-9",
        "w" => "a-zA-Z_0-9",
        "s" or "Space" => @"\t-\r ",
        "h" => @" \t\u00A0\u1680\u180E\u2000-\u200A\u202F\u205F\u3000",
        "v" => @"\n-\r\u0085\u2028\u2029",
        "Lower" => "a-z",
        "Upper" => "A-Z",
        "Alpha" => "a-zA-Z",
        "Alnum" => "a-zA-Z0-9",
        "ASCII" => @"\x00-\x7F",
        "Punct" => @"!-/:-@\x5B-`{-~",
        "Graph" => "!-~",
        "Print" => " -~",
        "Blank" => @" \t",
        "Cntrl" => @"\x00-\x1F\x7F",
        "XDigit" => "0-9a-fA-F",
        _ => null,
    };

    private static string PropertyName(string name) => name switch
    {
        "IsAlphabetic" or "IsLetter" => "L",
        "IsHan" => "IsCJKUnifiedIdeographs",
        "IsDigit" => "Nd",
        "IsUppercase" or "javaUpperCase" => "Lu",
        "IsLowercase" or "javaLowerCase" => "Ll",
        "IsPunctuation" => "P",
        ['I', 's', _] or ['I', 's', _, _] => name[2..],
        ['I', 'n', _, ..] => "Is" + name[2..],
        _ => name,
    };

    private (string Ranges, bool IsNegated)? TakeNamedRanges()
    {
        if (cursor.Rest is not ['\\', var letter, ..] || !"dswhvpDSWHVP".Contains(letter))
        {
            return null;
        }

        cursor.Skip($@"\{letter}");
        var name = letter is not ('p' or 'P') ? $"{char.ToLowerInvariant(letter)}"
            : cursor.Skip("{") ? cursor.TakeUntil("}")
            : $"{cursor.Take()}";
        var ranges = isUnicode && name is "d" or "s" or "w" ? $@"\{name}" : AsciiRanges(name);
        return (ranges ?? $@"\p{{{PropertyName(name)}}}", char.IsUpper(letter));
    }

    /// <summary>Reads the digits of <c>\u</c>. Two such escapes may spell one pair of surrogates.</summary>
    private int TakeUnits()
    {
        var unit = (char)Hex($"{cursor.Take()}{cursor.Take()}{cursor.Take()}{cursor.Take()}");
        var isPair = char.IsHighSurrogate(unit)
            && cursor.Rest is ['\\', 'u', 'd' or 'D', (>= 'c' and <= 'f') or (>= 'C' and <= 'F'), ..];
        return isPair ? char.ConvertToUtf32(unit, (char)TakeCharacter()) : unit;
    }

    private void TakeMember(Members members, int depth)
    {
        if (cursor.Skip("["))
        {
            members.Others.Add(TakeClass(depth + 1));
        }
        else if (cursor.Skip(@"\Q"))
        {
            foreach (var rune in cursor.TakeUntil(@"\E").EnumerateRunes())
            {
                members.Add(rune.Value, rune.Value);
            }
        }
        else if (TakeNamedRanges() is var (ranges, isNegated))
        {
            members.Ranges.Append(isNegated ? "" : ranges);
            members.Others.AddRange(isNegated ? [Not(ranges)] : []);
        }
        else
        {
            var first = TakeCharacter();
            var isRange = cursor.Rest is ['-', not ('[' or ']'), ..] && cursor.Skip("-");
            members.Add(first, isRange ? TakeCharacter() : first);
        }
    }

    /// <summary>The members of a class: the ranges that .NET can hold in one, and patterns for the rest.</summary>
    private sealed class Members
    {
        public StringBuilder Ranges { get; } = new();

        public List<string> Others { get; } = [];

        public void Add(int first, int last)
        {
            if (first > last)
            {
                throw new ArgumentException("One of its ranges runs backwards.");
            }

            if (first < 0xD800 && last > 0xDFFF)
            {
                Add(first, 0xD7FF);
                Add(0xE000, last);
                return;
            }

            if (first <= char.MaxValue)
            {
                Ranges.Append(Range(first, Math.Min(last, char.MaxValue)));
            }

            if (last > char.MaxValue)
            {
                AddPairs(char.ConvertFromUtf32(Math.Max(first, char.MaxValue + 1)), char.ConvertFromUtf32(last));
            }
        }

        public override string ToString() =>
            $"(?:{string.Join('|', Ranges.Length > 0 ? Others.Prepend($"[{Ranges}]") : Others)})";

        private static string Range(int first, int last) => $"{Unit(first)}-{Unit(last)}";

        private void AddPairs(string first, string last)
        {
            var between = last[0] - first[0] - 1;
            Others.Add($"{Unit(first[0])}[{Range(first[1], between < 0 ? last[1] : 0xDFFF)}]");
            Others.AddRange(between > 0 ? [$"[{Range(first[0] + 1, last[0] - 1)}][{Low}]"] : []);
            Others.AddRange(between >= 0 ? [$"{Unit(last[0])}[{Range(0xDC00, last[1])}]"] : []);
        }
    }
}
