namespace Frames.Catalyst.Plans;

/// <summary>Computes columns. It holds no aggregate, window or generator call.</summary>
internal sealed record Project(Seq<NamedExpression> Columns, Plan Child) : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [.. Columns];

    public override Plan WithExpressions(Seq<Expression> expressions) =>
        this with { Columns = expressions.AsNamed(Columns) };

    protected override Seq<ColumnRef> ComputeOutput() => Columns.Map(column => column.ToColumn());
}

internal sealed record Filter(Expression Condition, Plan Child) : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [Condition];

    public override Plan WithExpressions(Seq<Expression> expressions) => this with { Condition = expressions[0] };
}

/// <summary>
/// Gives each input row once for each projection, as grouping sets and UNPIVOT need. Its columns are new.
/// </summary>
internal sealed record Expand(Seq<Seq<Expression>> Projections, Seq<ColumnRef> Columns, Plan Child) : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [.. Projections.SelectMany(projection => projection)];

    protected override string Details => $"{Projections.Map(projection => $"[{projection}]")} AS [{Columns}]";

    public override Plan WithExpressions(Seq<Expression> expressions) => this with
    {
        Projections = [.. Projections.Select((_, i) => expressions.Slice(i * Columns.Count, Columns.Count))],
    };

    protected override Seq<ColumnRef> ComputeOutput() => Columns;
}

/// <summary>Gives each input row once for each row of a generator, whose columns follow the input's.</summary>
internal sealed record Generate(Generator Generator, Seq<ColumnRef> Columns, Plan Child) : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [Generator];

    protected override string Details => $"{Generator} AS [{Columns}]";

    public override Plan WithExpressions(Seq<Expression> expressions) =>
        this with { Generator = (Generator)expressions[0] };

    protected override Seq<ColumnRef> ComputeOutput() => [.. Child.Output, .. Columns];
}

/// <summary>Skips some rows, then keeps at most <paramref name="Count"/>, or all if that is null.</summary>
internal sealed record Limit(long? Count, long Offset, Plan Child) : UnaryPlan(Child)
{
    protected override string Details => FormattableString.Invariant($"{Count} offset {Offset}");
}

/// <summary>
/// Keeps the rows whose random draw from 0 to 1 lies between the bounds. With replacement, it repeats each row as
/// often on average as the bounds are apart.
/// </summary>
internal sealed record Sample(double Lower, double Upper, bool WithReplacement, long Seed, Plan Child)
    : UnaryPlan(Child)
{
    protected override string Details => FormattableString.Invariant($"{Lower} to {Upper}, seed {Seed}");
}

internal static class NamedExpressions
{
    /// <summary>Rewritten columns. One that is no longer named takes the name and id that it had.</summary>
    public static Seq<NamedExpression> AsNamed(this Seq<Expression> rewritten, Seq<NamedExpression> originals) =>
        [.. rewritten.Select((e, i) => e as NamedExpression ?? new Alias(e, originals[i].Name, originals[i].Id))];

    /// <summary>The value of a column, without its name.</summary>
    public static Expression Unaliased(this Expression expression) =>
        expression is Alias alias ? alias.Child : expression;
}
