using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Regexes;

/// <summary>
/// Runs a plain regular expression on valid UTF-8, by backtracking. .NET's engines need UTF-16, and give groups only as
/// objects. This one allocates nothing, and gives up where its work would outgrow the text. It serves one thread.
/// </summary>
internal sealed class ByteRegex
{
    /// <summary>What <see cref="Find"/> returns in the place of an answer.</summary>
    public const int GaveUp = -2;

    private const int Failed = -1;
    private const int WorkForEachByte = 40;
    private const int MaxChoices = 1 << 16;

    /// <summary>Compiling takes time by the square of the length.</summary>
    private const int LongestPattern = 8192;

    private readonly RegexStep[] _steps;
    private readonly bool[] _first;
    private readonly int _soleFirst;

    // If the pattern starts with an unbounded run, a failure holds for each start within that run.
    private readonly RegexStep? _leadingRun;

    private readonly int[] _groups;
    private Choice[] _choices = new Choice[32];
    private long _work;

    private ByteRegex(RegexStep[] steps, int groups, bool needsAscii)
    {
        (_steps, _groups, NeedsAscii) = (steps, new int[2 * groups + 2], needsAscii);
        _first = RegexProgram.FirstBytes(steps, 0);
        _soleFirst = _first.AsSpan().Count(true) == 1 ? Array.IndexOf(_first, true) : -1;
        _leadingRun = steps.First(step => step.Op != RegexOp.Save) is { Max: RegexNode.Unbounded } run ? run : null;
    }

    /// <inheritdoc cref="RegexParser.NeedsAscii"/>
    public bool NeedsAscii { get; }

    /// <summary>The start and the end of each group of the last match, or -1 for one that took no part.</summary>
    public ReadOnlySpan<int> Groups => _groups;

    /// <summary>Compiles a pattern that <see cref="RegexTranslator"/> wrote, if it is plain and short.</summary>
    public static ByteRegex? TryCompile(string translated)
    {
        if (translated.Length > LongestPattern)
        {
            return null;
        }

        var parser = new RegexParser(translated);
        return parser.Parse() is { } root && RegexProgram.Of(root) is { } steps
            ? new(steps, parser.GroupCount, parser.NeedsAscii)
            : null;
    }

    /// <summary>The start of the first match from a position on, or -1. Position 0 begins a new text.</summary>
    [MethodImpl(Hot.Loop)]
    public int Find(ReadOnlySpan<byte> text, int from)
    {
        _work = from == 0 ? WorkForEachByte * (text.Length + 100L) : _work;
        for (var i = 2; i < _groups.Length; i++)
        {
            _groups[i] = -1;
        }

        var isAnchored = _steps[0].Op == RegexOp.Start;
        for (var start = from; start <= (isAnchored ? 0 : text.Length); start++)
        {
            start = isAnchored ? 0 : NextCandidate(text, start);
            var end = MatchAt(text, start);
            if (end != Failed)
            {
                (_groups[0], _groups[1]) = (start, end);
                return end == GaveUp ? GaveUp : start;
            }

            start = _leadingRun is null ? start : Math.Max(start, EndOfRun(_leadingRun, text, start) - 1);
        }

        return Failed;
    }

    [MethodImpl(Hot.Inline)]
    private static int EndOfRun(RegexStep step, ReadOnlySpan<byte> text, int position)
    {
        if (step.SoleStop >= 0)
        {
            return text[position..].IndexOf((byte)step.SoleStop) is >= 0 and var index ? position + index : text.Length;
        }

        var members = step.Members;
        while ((uint)position < (uint)text.Length && members[text[position]])
        {
            position++;
        }

        return position;
    }

    /// <summary>Moves over up to so many characters of a step's class, and says how many were lacking.</summary>
    [MethodImpl(Hot.Inline)]
    private static int Advance(RegexStep step, ReadOnlySpan<byte> text, ref int position, int count)
    {
        for (; count > 0 && (uint)position < (uint)text.Length && step.Members[text[position]]; count--)
        {
            position += text[position] switch { < 0x80 => 1, < 0xE0 => 2, < 0xF0 => 3, _ => 4 };
        }

        return count;
    }

    private static bool IsWord(ReadOnlySpan<byte> text, int index) =>
        (uint)index < (uint)text.Length && (char.IsAsciiLetterOrDigit((char)text[index]) || text[index] == '_');

    private static bool Holds(RegexOp anchor, ReadOnlySpan<byte> text, int position) => anchor switch
    {
        RegexOp.End => position == text.Length,
        RegexOp.LastLineEnd => text[position..] is [] or [(byte)'\n'],
        _ => IsWord(text, position - 1) != IsWord(text, position) == (anchor == RegexOp.WordEdge),
    };

    [MethodImpl(Hot.Inline)]
    private int NextCandidate(ReadOnlySpan<byte> text, int start)
    {
        if (_soleFirst >= 0)
        {
            return text[start..].IndexOf((byte)_soleFirst) is >= 0 and var index ? start + index : text.Length;
        }

        var first = _first;
        while ((uint)start < (uint)text.Length && !first[text[start]])
        {
            start++;
        }

        return start;
    }

    /// <summary>The end of the match that starts at a position.</summary>
    [MethodImpl(Hot.Loop)]
    private int MatchAt(ReadOnlySpan<byte> text, int position)
    {
        var (steps, next, open) = (_steps, 0, 0);
        while (--_work > 0)
        {
            var step = steps[next++];
            var holds = true;
            switch (step.Op)
            {
                case RegexOp.Text:
                    holds = step.Text is [var only]
                        ? (uint)position < (uint)text.Length && text[position] == only
                        : text[position..].StartsWith(step.Text);
                    position += step.Text.Length;
                    break;
                case RegexOp.Greedy or RegexOp.Possessive:
                    holds = Advance(step, text, ref position, step.Min) == 0;
                    var least = position;
                    if (holds && step.Max == RegexNode.Unbounded)
                    {
                        position = EndOfRun(step, text, position);
                    }
                    else if (holds)
                    {
                        Advance(step, text, ref position, step.Max - step.Min);
                    }

                    _work -= position - least + step.Min;
                    open = step.Op == RegexOp.Greedy && position > least ? Push(open, next, position, least) : open;
                    break;
                case RegexOp.Lazy:
                    holds = Advance(step, text, ref position, step.Min) == 0;
                    _work -= step.Min;
                    open = holds ? Push(open, next, position, step.Max - step.Min) : open;
                    break;
                case RegexOp.TryNext:
                    open = Push(open, next, position, step.Target);
                    break;
                case RegexOp.TryTarget:
                    (open, next) = (Push(open, next, position, next), step.Target);
                    break;
                case RegexOp.Jump:
                    next = step.Target;
                    break;
                case RegexOp.Save:
                    open = Push(open, next, _groups[step.Target], step.Target);
                    _groups[step.Target] = position;
                    break;
                case RegexOp.Accept:
                    return position;
                default:
                    holds = step.Op == RegexOp.Start ? position == 0 : Holds(step.Op, text, position);
                    break;
            }

            if (!holds)
            {
                (open, next, position) = open == 0 ? (0, Failed, 0) : Backtrack(text, open);
                if (next == Failed)
                {
                    return Failed;
                }
            }
        }

        return GaveUp;
    }

    /// <summary>Takes the latest open choice that has another way, and undoes the groups saved since.</summary>
    [MethodImpl(Hot.Loop)]
    private (int Open, int Next, int Position) Backtrack(ReadOnlySpan<byte> text, int open)
    {
        for (; open > 0; open--)
        {
            ref var choice = ref _choices[open - 1];
            var (step, position) = (_steps[choice.Next - 1], choice.Position);
            switch (step.Op)
            {
                case RegexOp.Save:
                    _groups[choice.Detail] = position;
                    break;
                case RegexOp.Greedy:
                    while (--position >= choice.Detail)
                    {
                        if (step.Follows[text[position]])
                        {
                            return (open, choice.Next, choice.Position = position);
                        }
                    }

                    break;
                case RegexOp.Lazy:
                    while (choice.Detail-- > 0 && Advance(step, text, ref position, 1) == 0)
                    {
                        _work--;
                        if (position == text.Length || step.Follows[text[position]])
                        {
                            return (open, choice.Next, choice.Position = position);
                        }
                    }

                    break;
                default:
                    return (open - 1, choice.Detail, position);
            }
        }

        return (0, Failed, 0);
    }

    [MethodImpl(Hot.Inline)]
    private int Push(int open, int next, int position, int detail)
    {
        if (open == _choices.Length)
        {
            Array.Resize(ref _choices, 2 * open);
        }

        _work = open < MaxChoices - 1 ? _work : 0;
        _choices[open] = new(next, position, detail);
        return open + 1;
    }

    /// <summary>A point to come back to.</summary>
    /// <param name="Next">The step after the one that left it.</param>
    /// <param name="Position">The position in the text, or what a saved slot held before.</param>
    /// <param name="Detail">
    /// A greedy run's least end, the characters that a lazy one may still take, a saved slot, or the step to try.
    /// </param>
    private record struct Choice(int Next, int Position, int Detail);
}
