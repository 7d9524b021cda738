namespace Frames.Columnar.Regexes;

internal enum RegexOp : byte
{
    /// <summary>Matches some bytes.</summary>
    Text,

    /// <summary>Matches as many characters of a class as it can, and gives them back one by one.</summary>
    Greedy,

    /// <summary>Matches as few characters of a class as it can, and takes more one by one.</summary>
    Lazy,

    /// <summary>Matches as many characters of a class as it can, and gives none back.</summary>
    Possessive,

    /// <summary>Goes on to the next step, and to its target if that fails.</summary>
    TryNext,

    /// <summary>Goes to its target, and to the next step if that fails.</summary>
    TryTarget,
    Jump,

    /// <summary>Notes the position in the slot that its target names.</summary>
    Save,
    Start,
    End,

    /// <summary>The end, or just before a line feed that ends the text.</summary>
    LastLineEnd,
    WordEdge,
    NoWordEdge,
    Accept,
}

/// <summary>One instruction of a <see cref="ByteRegex"/>.</summary>
internal sealed class RegexStep(RegexOp op)
{
    public RegexOp Op { get; set; } = op;

    public int Target { get; set; }

    public byte[] Text { get; set; } = [];

    /// <summary>The bytes of the class.</summary>
    public bool[] Members { get; init; } = [];

    /// <summary>The one byte that the class lacks, or -1.</summary>
    public int SoleStop { get; init; } = -1;

    public int Min { get; init; }

    public int Max { get; init; }

    /// <summary>The bytes before which the steps after this one may match.</summary>
    public bool[] Follows { get; set; } = [];
}

/// <summary>Lays out a <see cref="RegexNode"/> as steps.</summary>
internal sealed class RegexProgram
{
    private const int MaxSteps = 400;

    private readonly List<RegexStep> _steps = [];

    // No step before this one may grow, since a jump may lead to just after it.
    private int _sealed;

    /// <summary>The steps, or null if they are too many.</summary>
    public static RegexStep[]? Of(RegexNode root)
    {
        var program = new RegexProgram();
        program.Add(root);
        RegexStep[] steps = [.. program._steps, new(RegexOp.Accept)];
        if (steps.Length > MaxSteps)
        {
            return null;
        }

        foreach (var (i, step) in steps.Index().Where(step => step.Item.Op is RegexOp.Greedy or RegexOp.Lazy))
        {
            step.Follows = FirstBytes(steps, i + 1);
            var mayGiveBack = step.Min < step.Max && step.Members.Zip(step.Follows).Contains((true, true));
            step.Op = step.Op == RegexOp.Greedy && !mayGiveBack ? RegexOp.Possessive : step.Op;
        }

        return steps;
    }

    /// <summary>The bytes before which the steps from one on may match. None is in the middle of a character.</summary>
    public static bool[] FirstBytes(RegexStep[] steps, int start)
    {
        var (first, seen) = (new bool[256], new bool[steps.Length]);
        Visit(start);
        first.AsSpan(0x80, 0x40).Clear();
        return first;

        void Visit(int i)
        {
            for (var goesOn = true; goesOn && !seen[i]; i++)
            {
                seen[i] = true;
                var step = steps[i];
                switch (step.Op)
                {
                    case RegexOp.Text or RegexOp.LastLineEnd:
                        first[step.Op == RegexOp.Text ? step.Text[0] : '\n'] = true;
                        return;
                    case RegexOp.End:
                        return;
                    case RegexOp.Accept:
                        first.AsSpan().Fill(true);
                        return;
                    case RegexOp.Greedy or RegexOp.Lazy or RegexOp.Possessive:
                        first = [.. first.Zip(step.Members, (known, member) => known | member)];
                        goesOn = step.Min == 0;
                        break;
                    case RegexOp.TryNext or RegexOp.TryTarget or RegexOp.Jump:
                        Visit(step.Target);
                        goesOn = step.Op != RegexOp.Jump;
                        break;
                }
            }
        }
    }

    private void Add(RegexNode node)
    {
        switch (node)
        {
            case RegexNode.Character(var members) when members.AsSpan().Count(true) == 1:
                var text = _steps.Count > _sealed && _steps[^1].Op == RegexOp.Text ? _steps[^1] : Add(RegexOp.Text);
                text.Text = [.. text.Text, (byte)Array.IndexOf(members, true)];
                break;
            case RegexNode.Character:
                Add(new RegexNode.Repeat(node, 1, 1, RegexOp.Possessive));
                break;
            case RegexNode.Repeat(RegexNode.Character(var members), var min, var max, var manner):
                var stop = members.AsSpan().Count(false) == 1 ? Array.IndexOf(members, false) : -1;
                _steps.Add(new(manner) { Members = members, SoleStop = stop, Min = min, Max = max });
                break;
            case RegexNode.Repeat repeat:
                AddLoop(repeat);
                break;
            case RegexNode.Sequence(var parts):
                parts.ForEach(Add);
                break;
            case RegexNode.Choice(var options):
                AddChoice(options);
                break;
            case RegexNode.Capture(var number, var body):
                Add(RegexOp.Save).Target = 2 * number;
                Add(body);
                Add(RegexOp.Save).Target = 2 * number + 1;
                break;
            case RegexNode.Anchor(var test):
                Add(test);
                break;
        }
    }

    private RegexStep Add(RegexOp op)
    {
        _steps.Add(new(op));
        return _steps[^1];
    }

    private void AddChoice(List<RegexNode> options)
    {
        var exits = new List<RegexStep>();
        foreach (var option in options[..^1])
        {
            var fork = Add(RegexOp.TryNext);
            Add(option);
            exits.Add(Add(RegexOp.Jump));
            LeadHere([fork]);
        }

        Add(options[^1]);
        LeadHere(exits);
    }

    private void AddLoop(RegexNode.Repeat repeat)
    {
        var (body, min, max, manner) = repeat;
        var exits = new List<RegexStep>();
        var (copies, lastFork) = (max == RegexNode.Unbounded ? min + 1L : max, 0);
        for (var i = 0; i < copies && _steps.Count <= MaxSteps; i++)
        {
            lastFork = _sealed = _steps.Count;
            if (i >= min)
            {
                exits.Add(Add(manner == RegexOp.Lazy ? RegexOp.TryTarget : RegexOp.TryNext));
            }

            Add(body);
        }

        if (max == RegexNode.Unbounded)
        {
            Add(RegexOp.Jump).Target = lastFork;
        }

        LeadHere(exits);
    }

    private void LeadHere(List<RegexStep> jumps)
    {
        _sealed = _steps.Count;
        jumps.ForEach(jump => jump.Target = _sealed);
    }
}
