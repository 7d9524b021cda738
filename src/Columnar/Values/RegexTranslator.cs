using System.Text;

namespace Frames.Columnar.Values;

/// <summary>Rewrites one regular expression from Java's syntax to .NET's.</summary>
internal sealed class RegexTranslator(string pattern)
{
    private readonly StringBuilder _result = new();
    private readonly Stack<int> _openGroups = new();
    private int _position;
    private int _groupCount;

    // Where the last thing that a quantifier can follow starts in the result.
    private int _lastAtom = -1;

    /// <summary>The numbers of the named groups, which Java counts together with the others.</summary>
    public Dictionary<string, int> GroupNumbers { get; } = [];

    /// <exception cref="ArgumentException">The pattern is not valid.</exception>
    public string Translate()
    {
        while (_position < pattern.Length)
        {
            TranslateNext();
        }

        return _result.ToString();
    }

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

    private bool Skip(string text)
    {
        var found = pattern.AsSpan(_position).StartsWith(text);
        _position += found ? text.Length : 0;
        return found;
    }

    private string TakeUntil(string end, bool optional = false)
    {
        var stop = pattern.IndexOf(end, _position, StringComparison.Ordinal);
        var text = stop >= 0 ? pattern[_position..stop]
            : optional ? pattern[_position..]
            : throw new ArgumentException($"'{end}' is missing.");
        _position = stop >= 0 ? stop + end.Length : pattern.Length;
        return text;
    }

    private char Take() =>
        _position < pattern.Length ? pattern[_position++] : throw new ArgumentException("It ends too early.");

    private void TranslateNext()
    {
        var start = _result.Length;
        var next = Take();
        switch (next)
        {
            case '(':
                _openGroups.Push(start);
                OpenGroup();
                return;
            case ')':
                _result.Append(')');
                _lastAtom = _openGroups.TryPop(out var group) ? group : -1;
                return;
            case '*' or '+' or '?' or '{':
                Quantify(next == '{' ? next + TakeUntil("}") + '}' : $"{next}");
                return;
        }

        _lastAtom = start;
        _result.Append(next switch
        {
            '\\' => TakeEscape(out _),
            '[' => TakeClass(depth: 0),
            '.' => @"(?:[\uD800-\uDBFF][\uDC00-\uDFFF]|.)",
            _ when char.IsHighSurrogate(next) => $"(?:{next}{Take()})",
            _ => next.ToString(),
        });
    }

    private void Quantify(string quantifier)
    {
        _result.Append(quantifier);
        if (Skip("?"))
        {
            _result.Append('?');
        }
        else if (_lastAtom >= 0 && Skip("+"))
        {
            // A possessive quantifier becomes an atomic group.
            _result.Insert(_lastAtom, "(?>").Append(')');
        }
    }

    private void OpenGroup()
    {
        var isNamed = pattern.AsSpan(_position) is ['?', '<', not ('=' or '!'), ..];
        if (!isNamed && Skip("?"))
        {
            // Java's flags for Unicode case and Unix lines describe what .NET does anyway.
            var length = pattern.Length - _position - pattern.AsSpan(_position).TrimStart("imsxudU-").Length;
            var flags = string.Concat(pattern.Substring(_position, length).Except("udU"));
            _position += length;
            _result.Append("(?").Append(length > 0 && flags.Length == 0 ? "-n" : flags);
            return;
        }

        _result.Append('(');
        _groupCount++;
        if (isNamed && Skip("?<"))
        {
            GroupNumbers[TakeUntil(">")] = _groupCount;
        }
    }

    /// <summary>
    /// Translates what follows a backslash, and gives its ranges too if a class can hold them as they are.
    /// </summary>
    private string TakeEscape(out string? ranges)
    {
        var letter = Take();
        var name = letter is 'p' or 'P' ? (Skip("{") ? TakeUntil("}") : Take().ToString()) : null;
        ranges = AsciiRanges(name ?? char.ToLowerInvariant(letter).ToString());
        if (ranges is not null)
        {
            var set = char.IsUpper(letter) ? $"[^{ranges}]" : $"[{ranges}]";
            ranges = char.IsUpper(letter) ? null : ranges;
            return set;
        }

        ranges = letter switch
        {
            'p' or 'P' => $@"\{letter}{{{PropertyName(name!)}}}",
            'Q' => string.Concat(TakeUntil(@"\E", optional: true).Select(c => $@"\u{(int)c:X4}")),
            'x' when Skip("{") => $@"\u{TakeUntil("}").PadLeft(4, '0')}",
            'R' => @"(?:\r\n|[\n-\r\u0085\u2028\u2029])",
            'k' when Skip("<") => $@"\{GroupNumbers.GetValueOrDefault(TakeUntil(">"), int.MaxValue)}",
            _ => char.IsAsciiLetterOrDigit(letter) ? $@"\{letter}" : $@"\u{(int)letter:X4}",
        };
        return ranges;

        static string PropertyName(string name) => name switch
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
    }

    /// <summary>
    /// Translates a class. Java's nested classes become alternatives, and its intersections look-aheads.
    /// </summary>
    private string TakeClass(int depth)
    {
        var negated = depth < 32 ? Skip("^") : throw new ArgumentException("Its classes nest too deeply.");
        var (ranges, members, conditions) = (new StringBuilder(), new List<string>(), "");
        for (var first = _position; _position == first || !Skip("]");)
        {
            if (Skip("&&"))
            {
                conditions += $"(?={Union()})";
                (ranges, members) = (new(), []);
            }
            else if (Skip("["))
            {
                members.Add(TakeClass(depth + 1));
            }
            else if (Skip("\\"))
            {
                var set = TakeEscape(out var plain);
                members.AddRange(plain is null ? [set] : []);
                ranges.Append(plain);
            }
            else
            {
                var next = Take();
                members.AddRange(char.IsHighSurrogate(next) ? [$"{next}{Take()}"] : []);
                ranges.Append(char.IsHighSurrogate(next) ? "" : next is ']' or '^' ? $@"\{next}" : $"{next}");
            }
        }

        return members.Count == 0 && conditions == "" ? $"[{(negated ? "^" : "")}{ranges}]"
            : negated ? $@"(?:(?!{conditions}{Union()})[\s\S])"
            : $"(?:{conditions}{Union()})";

        string Union() => $"(?:{string.Join('|', ranges.Length > 0 ? members.Prepend($"[{ranges}]") : members)})";
    }
}
