using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Frames.Columnar.Regexes;

/// <summary>
/// Reads what <see cref="RegexTranslator"/> wrote and .NET accepted. It asks .NET which characters each class has, so
/// the two engines cannot differ on that.
/// </summary>
internal sealed class RegexParser(string pattern)
{
    private const int MaxDepth = 40;

    private static readonly string Probes = string.Concat(Enumerable.Range(0, 128).Select(code => (char)code)) + "é";

    private readonly RegexCursor _cursor = new(pattern);
    private bool _ignoresCase;
    private bool _isPlain = true;

    public int GroupCount { get; private set; }

    /// <summary>Whether the pattern tells apart characters beyond ASCII, which its tables cannot.</summary>
    public bool NeedsAscii { get; private set; }

    /// <summary>The pattern, or null if it has a look-around, a back reference, a flag or the like.</summary>
    public RegexNode? Parse()
    {
        NeedsAscii = _ignoresCase = _cursor.Skip("(?i-n)");
        var root = TakeChoice(0);
        return _isPlain ? root : null;
    }

    private RegexNode TakeChoice(int depth)
    {
        _isPlain &= depth < MaxDepth;
        var options = new List<RegexNode>();
        do
        {
            var parts = new List<RegexNode>();
            while (_isPlain && _cursor.Rest is [not ('|' or ')'), ..])
            {
                parts.Add(TakeQuantifier(TakeAtom(depth)));
            }

            options.Add(parts is [var part] ? part : new RegexNode.Sequence(parts));
        }
        while (_isPlain && _cursor.Skip("|"));

        var characters = options.OfType<RegexNode.Character>().ToList();
        return options is [var only] ? only
            : characters.Count < options.Count ? new RegexNode.Choice(options)
            : new RegexNode.Character([.. Enumerable.Range(0, 256).Select(i => characters.Exists(c => c.Members[i]))]);
    }

    private RegexNode TakeAtom(int depth) => _cursor.Take() switch
    {
        '(' => TakeGroup(depth + 1),
        '^' => new RegexNode.Anchor(RegexOp.Start),
        '$' => new RegexNode.Anchor(RegexOp.LastLineEnd),
        '[' => Class($"[{_cursor.TakeUntil("]")}]"),
        '\\' => TakeEscape(),
        '{' or '*' or '+' or '?' => Refuse(),
        var plain => Literal(plain),
    };

    private RegexNode TakeEscape()
    {
        NeedsAscii |= _cursor.Rest is ['b' or 'B', ..];
        return _cursor.Take() switch
        {
            'A' => new RegexNode.Anchor(RegexOp.Start),
            'Z' => new RegexNode.Anchor(RegexOp.LastLineEnd),
            'z' => new RegexNode.Anchor(RegexOp.End),
            'b' => new RegexNode.Anchor(RegexOp.WordEdge),
            'B' => new RegexNode.Anchor(RegexOp.NoWordEdge),
            'u' => Literal((char)Convert.ToInt32(_cursor.TakeRun("0123456789ABCDEF", 4), 16)),
            _ => Refuse(),
        };
    }

    private RegexNode TakeGroup(int depth)
    {
        // This is what is left of a flag that the translator has dealt with.
        if (_cursor.Skip("?-n)"))
        {
            return new RegexNode.Sequence([]);
        }

        var isAtomic = _cursor.Skip("?>");
        var number = isAtomic || _cursor.Skip("?:") ? 0 : ++GroupCount;
        var body = TakeChoice(depth);
        _cursor.Skip(")");
        return number > 0 ? new RegexNode.Capture(number, body)
            : !isAtomic ? body
            : body is RegexNode.Repeat { Body: RegexNode.Character, Manner: RegexOp.Greedy } run
                ? run with { Manner = RegexOp.Possessive }
                : Refuse();
    }

    private RegexNode TakeQuantifier(RegexNode atom)
    {
        if (!_isPlain || _cursor.Rest is not ['*' or '+' or '?' or '{', ..])
        {
            return atom;
        }

        var (min, max) = _cursor.Take() switch
        {
            '*' => (0, RegexNode.Unbounded),
            '+' => (1, RegexNode.Unbounded),
            '?' => (0, 1),
            _ => _cursor.TakeUntil("}", optional: true).Split(',') switch
            {
                [var count] => (Number(count), Number(count)),
                [var least, var most] => (Number(least), most == "" ? RegexNode.Unbounded : Number(most)),
                _ => (-1, -1),
            },
        };

        // Engines differ on how often they repeat what matched nothing.
        return min < 0 || max < 0 || (max > 1 && atom.MayBeEmpty)
            ? Refuse()
            : new RegexNode.Repeat(atom, min, max, _cursor.Skip("?") ? RegexOp.Lazy : RegexOp.Greedy);

        static int Number(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : -1;
    }

    private RegexNode.Character Literal(char plain)
    {
        if (_ignoresCase || !char.IsAscii(plain))
        {
            return Class(RegexSets.Literal(plain));
        }

        var members = new bool[256];
        members[plain] = true;
        return new(members);
    }

    private RegexNode.Character Class(string text)
    {
        NeedsAscii |= text != @"[\s\S]" && (!Ascii.IsValid(text) || Regex.IsMatch(text, @"\\([pdsw]|u(?!00[0-7]))"));
        var options = RegexOptions.CultureInvariant | (_ignoresCase ? RegexOptions.IgnoreCase : RegexOptions.None);
        var members = new bool[256];
        foreach (var match in new Regex(text, options).EnumerateMatches(Probes))
        {
            members.AsSpan(match.Index, match.Index < 128 ? 1 : 128).Fill(true);
        }

        return new(members);
    }

    private RegexNode.Sequence Refuse()
    {
        _isPlain = false;
        return new([]);
    }
}
