namespace Frames.Catalyst.Expressions;

/// <summary>A function over a frame of rows. The partitions and their order belong to the plan's Window node.</summary>
/// <param name="Function">An <see cref="AggregateCall"/> or an <see cref="AnalyticCall"/>.</param>
/// <param name="IsRange">Whether the frame is RANGE, and not ROWS.</param>
/// <param name="Lower">
/// The frame's first row: a <see cref="FrameEdge"/> or an offset. With ROWS, an offset is an int literal, negative for
/// PRECEDING. With RANGE, it is the value of the one sort key at that edge, such as <c>key - 5</c>, in the key's type.
/// </param>
/// <param name="Upper">The frame's last row, in the same way.</param>
internal sealed record WindowCall(Expression Function, bool IsRange, Expression Lower, Expression Upper) : Expression
{
    public override DataType Type => Function.Type;

    public override bool Nullable => Function.Nullable;

    public override bool IsFoldable => false;

    public override Seq<Expression> Children => [Function, Lower, Upper];

    public override Expression WithChildren(Seq<Expression> children) =>
        this with { Function = children[0], Lower = children[1], Upper = children[2] };

    public override string Format(Seq<string> children) =>
        $"{children[0]} OVER ({(IsRange ? "RANGE" : "ROWS")} BETWEEN {children[1]} AND {children[2]})";
}

/// <summary>An edge of a frame that has no offset.</summary>
internal sealed record FrameEdge(bool IsUnbounded) : LeafExpression
{
    public static FrameEdge Unbounded { get; } = new(true);

    public static FrameEdge CurrentRow { get; } = new(false);

    public override DataType Type => DataTypes.Null;

    public override string Format(Seq<string> children) => IsUnbounded ? "UNBOUNDED" : "CURRENT ROW";
}

internal enum AnalyticKind
{
    RowNumber,
    Rank,
    DenseRank,
    PercentRank,
    CumeDist,

    /// <summary>Its argument is the number of buckets, a foldable int.</summary>
    Ntile,

    /// <summary>Its arguments are the value, a foldable int offset, and a default of the value's type.</summary>
    Lag,

    /// <inheritdoc cref="Lag"/>
    Lead,

    /// <summary>Its arguments are the value and a foldable int position, from 1. It alone heeds the frame.</summary>
    NthValue,
}

/// <summary>A function that exists only over a window.</summary>
internal sealed record AnalyticCall(AnalyticKind Kind, Seq<Expression> Arguments, bool IgnoreNulls = false) : Expression
{
    public string Name => Kind switch
    {
        AnalyticKind.RowNumber => "row_number",
        AnalyticKind.DenseRank => "dense_rank",
        AnalyticKind.PercentRank => "percent_rank",
        AnalyticKind.CumeDist => "cume_dist",
        AnalyticKind.NthValue => "nth_value",
        _ => Kind.ToString().ToLowerInvariant(),
    };

    public override DataType Type => Kind switch
    {
        AnalyticKind.PercentRank or AnalyticKind.CumeDist => DataTypes.Double,
        >= AnalyticKind.Lag => Arguments[0].Type,
        _ => DataTypes.Integer,
    };

    public override bool Nullable => Kind >= AnalyticKind.Lag;

    public override bool IsFoldable => false;

    public override Seq<Expression> Children => Arguments;

    public override Expression WithChildren(Seq<Expression> children) => this with { Arguments = children };

    public override string Format(Seq<string> children) => $"{Name}({children})" + (IgnoreNulls ? " IGNORE NULLS" : "");
}
