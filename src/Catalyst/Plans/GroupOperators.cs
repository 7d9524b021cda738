namespace Frames.Catalyst.Plans;

/// <summary>
/// One row for each group: its keys, then its aggregates. With no keys there is always exactly one row. With no
/// aggregates this is DISTINCT. Anything computed from the results belongs to a Project above.
/// </summary>
/// <param name="Keys">The grouping expressions.</param>
/// <param name="Aggregates">Aliases, each directly of an <see cref="AggregateCall"/>.</param>
/// <param name="Child">The input.</param>
internal sealed record Aggregate(Seq<NamedExpression> Keys, Seq<Alias> Aggregates, Plan Child) : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [.. Keys, .. Aggregates];

    public Seq<AggregateCall> Calls => Aggregates.Map(alias => (AggregateCall)alias.Child);

    protected override string Details => $"[{Keys}], [{Aggregates}]";

    public static Aggregate Distinct(Plan child) => new([.. child.Output], [], child);

    public override Plan WithExpressions(Seq<Expression> expressions) => this with
    {
        Keys = expressions[..Keys.Count].AsNamed(Keys),
        Aggregates = expressions[Keys.Count..].Map(e => (Alias)e),
    };

    protected override Seq<ColumnRef> ComputeOutput() => Expressions.Map(e => ((NamedExpression)e).ToColumn());
}

/// <summary>Adds, after its input's columns, functions over windows that share their partitions and order.</summary>
/// <param name="Functions">Aliases, each directly of a <see cref="WindowCall"/>.</param>
/// <param name="PartitionBy">The keys of a partition.</param>
/// <param name="OrderBy">The order within a partition.</param>
/// <param name="Child">The input.</param>
internal sealed record Window(Seq<Alias> Functions, Seq<Expression> PartitionBy, Seq<SortOrder> OrderBy, Plan Child)
    : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [.. Functions, .. PartitionBy, .. OrderBy];

    protected override string Details => $"[{Functions}], partition by [{PartitionBy}], order by [{OrderBy}]";

    public override Plan WithExpressions(Seq<Expression> expressions) => this with
    {
        Functions = expressions[..Functions.Count].Map(e => (Alias)e),
        PartitionBy = expressions.Slice(Functions.Count, PartitionBy.Count),
        OrderBy = expressions[^OrderBy.Count..].Map(e => (SortOrder)e),
    };

    protected override Seq<ColumnRef> ComputeOutput() => [.. Child.Output, .. Functions.Map(f => f.ToColumn())];
}

/// <summary>A stable sort: of all rows (ORDER BY), or of each partition (SORT BY).</summary>
internal sealed record Sort(Seq<SortOrder> Order, bool IsGlobal, Plan Child) : UnaryPlan(Child)
{
    public override Seq<Expression> Expressions => [.. Order];

    public override Plan WithExpressions(Seq<Expression> expressions) =>
        this with { Order = expressions.Map(e => (SortOrder)e) };
}

/// <summary>Moves rows between partitions: by the hash of some keys, or evenly if there are none.</summary>
/// <param name="Keys">The keys. If they are <see cref="SortOrder"/>s, each partition gets a range of them.</param>
/// <param name="Partitions">The number of partitions, or null to let the data's size decide.</param>
/// <param name="Shuffles">False to only merge neighbouring partitions, as COALESCE does.</param>
/// <param name="Child">The input.</param>
internal sealed record Repartition(Seq<Expression> Keys, int? Partitions, bool Shuffles, Plan Child) : UnaryPlan(Child)
{
    private const int MostPartitions = 100_000;

    /// <summary>A number of partitions that a query asks for. Each costs a task, whether it has rows or not.</summary>
    public static int WithinLimit(long partitions) => partitions <= MostPartitions
        ? (int)partitions
        : throw new FramesException(
            "TOO_MANY_PARTITIONS", $"The query asks for {partitions} partitions; the limit is {MostPartitions}.");

    public override Seq<Expression> Expressions => Keys;

    public override Plan WithExpressions(Seq<Expression> expressions) => this with { Keys = expressions };
}
