using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;

namespace Frames.Catalyst.Expressions;

/// <summary>An aggregate function, bound to the types of its arguments and to the session's settings.</summary>
/// <param name="Name">The canonical name.</param>
/// <param name="Type">The type of the result.</param>
/// <param name="StateType">The type of the vectors in which its accumulators exchange states.</param>
/// <param name="CreateAccumulator">
/// Makes an accumulator with no groups, whose memory comes from the given arena.
/// </param>
internal sealed record AggregateFunction(
    string Name, DataType Type, DataType StateType, Func<Arena, Accumulator> CreateAccumulator)
{
    public bool Nullable { get; init; } = true;

    /// <summary>Whether the user wrote it, so that its name says nothing of what it does.</summary>
    public bool IsUserCode { get; init; }

    /// <inheritdoc cref="ScalarFunction.Variant"/>
    public object? Variant { get; init; }

    public Accumulator AccumulatorFor(int groups, Arena memory)
    {
        var accumulator = CreateAccumulator(memory);
        accumulator.Resize(groups);
        return accumulator;
    }

    public bool Equals(AggregateFunction? other) =>
        Name == other?.Name && Type == other.Type && Equals(Variant, other.Variant);

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);
}

/// <summary>A call of an aggregate function. <c>count(*)</c> has no arguments.</summary>
/// <param name="Function">The function.</param>
/// <param name="Arguments">Its arguments, and after them the keys of WITHIN GROUP.</param>
/// <param name="IsDistinct">Whether rows with equal arguments count once.</param>
/// <param name="Filter">The condition under which a row counts.</param>
internal sealed record AggregateCall(
    AggregateFunction Function, Seq<Expression> Arguments, bool IsDistinct = false, Expression? Filter = null)
        : Expression
{
    public override DataType Type => Function.Type;

    public override bool Nullable => Function.Nullable;

    public override bool IsFoldable => false;

    public override Seq<Expression> Children => Filter is null ? Arguments : [.. Arguments, Filter];

    public override Expression WithChildren(Seq<Expression> children) =>
        this with { Arguments = children[..Arguments.Count], Filter = Filter is null ? null : children[^1] };

    public override string Format(Seq<string> children) =>
        $"{Function.Name}({(IsDistinct ? "DISTINCT " : "")}{(Arguments.IsEmpty ? "1" : children[..Arguments.Count])})"
        + (Filter is null ? "" : $" FILTER (WHERE {children[^1]})");
}
