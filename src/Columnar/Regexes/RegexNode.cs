namespace Frames.Columnar.Regexes;

/// <summary>A part of a regular expression of the plain kind that <see cref="ByteRegex"/> runs.</summary>
internal abstract record RegexNode
{
    public const int Unbounded = int.MaxValue;

    public bool MayBeEmpty => this switch
    {
        Character => false,
        Sequence(var parts) => parts.TrueForAll(part => part.MayBeEmpty),
        Choice(var options) => options.Exists(option => option.MayBeEmpty),
        Capture(_, var body) => body.MayBeEmpty,
        Repeat repeat => repeat.Min == 0 || repeat.Body.MayBeEmpty,
        _ => true,
    };

    /// <summary>One character. The table has an entry for each byte, and those above ASCII are all alike.</summary>
    public sealed record Character(bool[] Members) : RegexNode;

    public sealed record Sequence(List<RegexNode> Parts) : RegexNode;

    public sealed record Choice(List<RegexNode> Options) : RegexNode;

    public sealed record Capture(int Number, RegexNode Body) : RegexNode;

    public sealed record Repeat(RegexNode Body, int Min, int Max, RegexOp Manner) : RegexNode;

    public sealed record Anchor(RegexOp Test) : RegexNode;
}
