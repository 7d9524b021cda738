namespace Frames.Columnar.Regexes;

/// <summary>Reads a regular expression from left to right. An early end is a bad argument.</summary>
internal sealed class RegexCursor(string pattern)
{
    private int _position;

    public ReadOnlySpan<char> Rest => pattern.AsSpan(_position);

    public bool Skip(string text)
    {
        var found = Rest.StartsWith(text);
        _position += found ? text.Length : 0;
        return found;
    }

    public char Take() => Rest.IsEmpty ? throw new ArgumentException("It ends too early.") : pattern[_position++];

    public int TakeCodePoint()
    {
        var first = Take();
        return Rest is [var second, ..] && char.IsSurrogatePair(first, second)
            ? char.ConvertToUtf32(first, Take())
            : first;
    }

    /// <summary>Reads as many of some characters as there are, up to a limit.</summary>
    public string TakeRun(string characters, int most = int.MaxValue)
    {
        var run = Rest[..Math.Min(Rest.Length - Rest.TrimStart(characters).Length, most)].ToString();
        _position += run.Length;
        return run;
    }

    /// <summary>Reads up to an end mark, and skips that.</summary>
    public string TakeUntil(string end, bool optional = false)
    {
        var length = Rest.IndexOf(end);
        var text = length >= 0 ? Rest[..length]
            : optional ? Rest
            : throw new ArgumentException($"'{end}' is missing.");
        _position += text.Length;
        Skip(end);
        return text.ToString();
    }
}
