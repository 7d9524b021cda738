using System.Text;

namespace Frames.Columnar.Regexes;

/// <summary>What a text has that Java's regular expressions treat in another way than .NET's.</summary>
[Flags]
internal enum TextTraits
{
    None = 0,

    /// <summary>Characters above U+FFFF.</summary>
    Pairs = 1,

    /// <summary>Line ends other than a line feed.</summary>
    LineEnds = 2,
}

/// <summary>Rewrites one regular expression from Java's syntax to .NET's, for texts that have some traits.</summary>
internal sealed class RegexTranslator(string pattern, TextTraits traits)
{
    private const string OtherLineEnds = @"\u0085\u2028\u2029";
    private const string LineEnd = $@"(?:\r\n?|(?<!\r)\n|[{OtherLineEnds}])";

    private readonly RegexCursor _cursor = new(pattern);
    private readonly StringBuilder _result = new();
    private readonly Stack<(int Start, string OuterFlags)> _openGroups = new();
    private string _flags = "";
    private int _groupCount;

    // Where the last thing that a quantifier can follow starts in the result.
    private int _lastAtom = -1;

    /// <summary>The numbers of the named groups, which Java counts together with the others.</summary>
    public Dictionary<string, int> GroupNumbers { get; } = [];

    private RegexSets Sets => new(_cursor, traits.HasFlag(TextTraits.Pairs), isUnicode: _flags.Contains('U'));

    private bool HeedsLineEnds => traits.HasFlag(TextTraits.LineEnds) && !_flags.Contains('d');

    /// <exception cref="ArgumentException">The pattern is not valid.</exception>
    public string Translate()
    {
        while (!_cursor.Rest.IsEmpty)
        {
            if (_cursor.Skip("("))
            {
                OpenGroup();
            }
            else if (_cursor.Skip(")"))
            {
                _result.Append(')');
                (_lastAtom, _flags) = _openGroups.TryPop(out var group) ? group : (-1, _flags);
            }
            else if (_cursor.Rest[0] is '*' or '+' or '?' or '{')
            {
                Quantify(_cursor.Rest[0] == '{' ? _cursor.TakeUntil("}") + '}' : $"{_cursor.Take()}");
            }
            else
            {
                _lastAtom = _result.Length;
                _result.Append(_cursor.Rest[0] == '\\' ? TakeEscape() : TakeAtom());
            }
        }

        return _result.ToString();
    }

    private string TakeAtom() => _cursor.TakeCodePoint() switch
    {
        '[' => Sets.TakeClass(),
        '.' => Sets.Not(_flags.Contains('s') ? "" : HeedsLineEnds ? $@"\n\r{OtherLineEnds}" : @"\n"),
        '^' when HeedsLineEnds && _flags.Contains('m') => $@"(?:(?:\A|(?<=[\n{OtherLineEnds}]|\r(?!\n)))(?!\z))",
        '$' when HeedsLineEnds => _flags.Contains('m') ? $@"(?={LineEnd}|\z)" : $@"(?={LineEnd}?\z)",
        > char.MaxValue and var wide => RegexSets.Literal(wide),
        var plain => $"{(char)plain}",
    };

    private string TakeEscape()
    {
        if (_cursor.Rest is [_, 'A' or 'b' or 'B' or 'G' or 'z' or 'Z' or (>= '1' and <= '9'), ..])
        {
            return $"{_cursor.Take()}{_cursor.Take()}";
        }

        return _cursor.Skip(@"\Q") ? Quoted(_cursor.TakeUntil(@"\E", optional: true))
            : _cursor.Skip(@"\R") ? $@"(?:\r\n|[\n-\r{OtherLineEnds}])"
            : _cursor.Skip(@"\k<") ? $@"\k<{GroupNumbers.GetValueOrDefault(_cursor.TakeUntil(">"), int.MaxValue)}>"
            : Sets.TakeNamedClass() ?? RegexSets.Literal(Sets.TakeCharacter());

        static string Quoted(string text) =>
            string.Concat(text.EnumerateRunes().Select(rune => RegexSets.Literal(rune.Value)));
    }

    private void Quantify(string quantifier)
    {
        _result.Append(quantifier);
        if (_cursor.Skip("?"))
        {
            _result.Append('?');
        }
        else if (_lastAtom >= 0 && _cursor.Skip("+"))
        {
            // A possessive quantifier becomes an atomic group.
            _result.Insert(_lastAtom, "(?>").Append(')');
        }
    }

    private void OpenGroup()
    {
        var start = _result.Length;
        _result.Append('(');
        if (_cursor.Rest is (not ['?', ..]) or ['?', '<', not ('=' or '!'), ..])
        {
            _openGroups.Push((start, _flags));
            _groupCount++;
            if (_cursor.Skip("?<"))
            {
                GroupNumbers[_cursor.TakeUntil(">")] = _groupCount;
            }

            return;
        }

        // Flags that stand alone last until the group around them ends.
        var outer = _flags;
        _result.Append(_cursor.Take()).Append(TakeFlags());
        _openGroups.Push((start, _cursor.Rest is [')', ..] ? _flags : outer));
    }

    /// <summary>Notes the flags that are turned on and off, and gives those of them that .NET must see.</summary>
    private string TakeFlags()
    {
        const string Known = "imsxudU";
        var (on, off) = (_cursor.TakeRun(Known), _cursor.Skip("-") ? _cursor.TakeRun(Known) : "");
        _flags = string.Concat(_flags.Union(on).Except(off));

        // Turning off n, which is off already, keeps the list from being empty.
        return on + off == "" ? "" : $"{string.Concat(on.Intersect("imx"))}-n{string.Concat(off.Intersect("imx"))}";
    }
}
