using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;

namespace Frames.Sql.Execution.Joins;

/// <summary>One input of a join: its columns, and which of them are the keys.</summary>
internal sealed record JoinSide(Seq<ColumnRef> Columns, int[] Keys)
{
    /// <summary>The columns that <see cref="JoinSpec.Bounds"/> compare.</summary>
    public int[] Bounds { get; init; } = [];

    public Seq<DataType> Types => Columns.Map(column => column.Type);

    public Seq<ColumnRef> KeyColumns => [.. Keys.Select(key => Columns[key])];

    public ColumnRef BoundColumn(int bound) => Columns[Bounds[bound]];
}

/// <summary>What becomes of one side's rows, beyond the pairs that they are in.</summary>
internal enum RowFate
{
    Nothing,

    /// <summary>A row with no match comes out with nulls for the other side.</summary>
    Padded,
    KeptIfMatched,
    KeptIfUnmatched,
    Marked,
}

/// <summary>A join as its tasks see it: one side is built into a table, and the other probes it.</summary>
/// <param name="Type">The kind of join.</param>
/// <param name="Left">The left input.</param>
/// <param name="Right">The right input.</param>
/// <param name="NullSafe">For each key, whether null matches null. With no keys or bounds, every pair is tried.</param>
/// <param name="Residual">What a pair with equal keys must also meet.</param>
/// <param name="IsNullAware">See <see cref="Join.IsNullAware"/>.</param>
internal sealed record JoinSpec(
    JoinType Type, JoinSide Left, JoinSide Right, bool[] NullSafe, Expression Residual, bool IsNullAware)
{
    /// <summary>For a join with no keys: how each bound of the left side must stand to that of the right.</summary>
    public Seq<ComparisonKind> Bounds { get; init; }

    public bool BuildsLeft { get; init; }

    public JoinSide Build => BuildsLeft ? Left : Right;

    public JoinSide Probe => BuildsLeft ? Right : Left;

    public RowFate BuildFate => BuildsLeft ? LeftFate : RightFate;

    public RowFate ProbeFate => BuildsLeft ? RightFate : LeftFate;

    public bool HasKeys => NullSafe.Length > 0;

    /// <summary>Counting a left row's matches, and its unknown ones, is only done while it probes.</summary>
    public bool CanBuildLeft => Type != JoinType.LeftSingle && !IsNullAware;

    public bool IgnoresUnmatchedProbeRows => ProbeFate is RowFate.Nothing or RowFate.KeptIfMatched;

    private RowFate LeftFate => Type switch
    {
        JoinType.LeftSemi => RowFate.KeptIfMatched,
        JoinType.LeftAnti => RowFate.KeptIfUnmatched,
        JoinType.LeftMark => RowFate.Marked,
        _ => Type.PadsRight() ? RowFate.Padded : RowFate.Nothing,
    };

    private RowFate RightFate => Type.PadsLeft() ? RowFate.Padded : RowFate.Nothing;
}
