namespace Frames.Columnar.Regexes;

/// <summary>The parts of a text between matches, by Java's rules. An empty pattern gives the characters.</summary>
/// <param name="pattern">The separator.</param>
/// <param name="text">The text.</param>
/// <param name="limit">The most parts, if it is positive.</param>
internal ref struct RegexParts(JavaRegex pattern, ReadOnlySpan<byte> text, int limit)
{
    private RegexSearch _search = new(pattern, text);
    private int _start;

    public ReadOnlySpan<byte> Current { get; private set; }

    /// <summary>The parts so far.</summary>
    public int Count { get; private set; }

    public bool Next()
    {
        if (_start < 0)
        {
            return false;
        }

        Count++;
        while (Count != limit && _search.Next())
        {
            if (_search.End > 0 && !_search.SplitsCharacter
                && !(pattern.IsEmpty && _search.Start == _search.Text.Length))
            {
                Current = _search.Text[_start.._search.Start];
                _start = _search.End;
                return true;
            }
        }

        Current = _search.Text[_start..];
        _start = -1;
        return true;
    }
}
