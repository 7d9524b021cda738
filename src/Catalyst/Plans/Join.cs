namespace Frames.Catalyst.Plans;

internal enum JoinType
{
    /// <summary>Also the cross join, whose condition is true.</summary>
    Inner,
    LeftOuter,
    RightOuter,
    FullOuter,
    LeftSemi,
    LeftAnti,

    /// <summary>
    /// A left outer join in which a second match for a row is an error. Scalar subqueries become these.
    /// </summary>
    LeftSingle,

    /// <summary>Each left row, and in the join's marker column whether it has a match.</summary>
    LeftMark,
}

internal enum JoinStrategy
{
    Any,
    Broadcast,
    ShuffleHash,
    SortMerge,
    NestedLoop,
}

/// <summary>What the query's hints ask for each side of a join.</summary>
internal readonly record struct JoinHint(JoinStrategy Left, JoinStrategy Right);

/// <summary>The left side's columns, then the right side's unless it is a semi, anti or mark join.</summary>
internal sealed record Join(JoinType Type, Plan Left, Plan Right, Expression Condition) : BinaryPlan(Left, Right)
{
    public JoinHint Hint { get; init; }

    /// <summary>The column that a <see cref="JoinType.LeftMark"/> join adds.</summary>
    public ColumnRef? Marker { get; init; }

    /// <summary>
    /// For an anti or mark join on one equality: a row for which the condition is unknown, and never true, is dropped
    /// or marked null, as IN and NOT IN need.
    /// </summary>
    public bool IsNullAware { get; init; }

    public override Seq<Expression> Expressions => [Condition];

    protected override string Details =>
        $"{Type}{(IsNullAware ? " null-aware" : "")} {Marker}".TrimEnd() + $", {Condition}";

    public override Plan WithExpressions(Seq<Expression> expressions) => this with { Condition = expressions[0] };

    protected override Seq<ColumnRef> ComputeOutput() => Type switch
    {
        JoinType.LeftMark => [.. Left.Output, Marker!],
        JoinType.LeftSemi or JoinType.LeftAnti => Left.Output,
        _ => [.. Side(Left, Type.PadsLeft()), .. Side(Right, Type.PadsRight())],
    };

    private static Seq<ColumnRef> Side(Plan side, bool isPadded) =>
        isPadded ? side.Output.Map(column => column.WithNullable(true)) : side.Output;
}

/// <summary>An inner or left outer join whose right side reads the left row through <see cref="OuterRef"/>s.</summary>
internal sealed record LateralJoin(JoinType Type, Plan Left, Plan Right, Expression Condition) : BinaryPlan(Left, Right)
{
    public override Seq<Expression> Expressions => [Condition];

    protected override string Details => $"{Type}, {Condition}";

    public override Plan WithExpressions(Seq<Expression> expressions) => this with { Condition = expressions[0] };

    protected override Seq<ColumnRef> ComputeOutput() => new Join(Type, Left, Right, Condition).Output;
}

internal static class JoinTypes
{
    /// <summary>Whether a right row with no match comes out with nulls for the left columns.</summary>
    public static bool PadsLeft(this JoinType type) => type is JoinType.RightOuter or JoinType.FullOuter;

    /// <summary>Whether a left row with no match comes out with nulls for the right columns.</summary>
    public static bool PadsRight(this JoinType type) =>
        type is JoinType.LeftOuter or JoinType.FullOuter or JoinType.LeftSingle;

    /// <summary>
    /// Whether the join only tests each left row for a match, and has none of the right side's columns.
    /// </summary>
    public static bool IsExistence(this JoinType type) =>
        type is JoinType.LeftSemi or JoinType.LeftAnti or JoinType.LeftMark;
}
