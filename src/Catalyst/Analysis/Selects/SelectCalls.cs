using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>A call of <c>grouping</c> or <c>grouping_id</c>, and the column of its result.</summary>
internal sealed record GroupingMark(ColumnRef Column, Seq<Expression> Keys, bool IsId);

internal sealed record PendingWindow(Alias Function, Seq<Expression> PartitionBy, Seq<SortOrder> OrderBy);

internal sealed record PendingGenerator(Generator Generator, Seq<ColumnRef> Columns);

/// <summary>
/// What the expressions of one SELECT need from operators of their own: aggregates, grouping marks, windows, generators
/// and each other's aliases. Each is replaced by the column of its result as it is resolved, and noted here.
/// </summary>
internal sealed class SelectCalls
{
    /// <summary>Aliases that each read the last twice would double in size at each step.</summary>
    private const int MostInlinedAliases = 100_000;

    private readonly HashSet<ColumnRef> _produced = [];
    private readonly Dictionary<AggregateCall, Alias> _aggregateOf = [];
    private int _inlined;

    public List<Alias> Aggregates { get; } = [];

    public List<GroupingMark> GroupingMarks { get; } = [];

    public List<PendingWindow> Windows { get; } = [];

    public List<PendingGenerator> Generators { get; } = [];

    /// <summary>The computed items of the SELECT list, by the columns that they make.</summary>
    public Dictionary<ColumnRef, Alias> Aliases { get; } = [];

    /// <summary>What each subquery's plan was written as, by which GROUP BY knows two as the same.</summary>
    public Dictionary<Plan, Plan> WrittenAs { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether a column is the result of one of the calls.</summary>
    public bool Produces(ColumnRef column) => _produced.Contains(column);

    public ColumnRef AddAggregate(AggregateCall call, string name)
    {
        if (!_aggregateOf.TryGetValue(call, out var alias))
        {
            alias = _aggregateOf[call] = new Alias(call, name);
            Aggregates.Add(alias);
        }

        return Produce(alias.ToColumn() with { Name = name });
    }

    public ColumnRef AddGroupingMark(Seq<Expression> keys, bool isId, string name)
    {
        var column = new ColumnRef(name, isId ? DataTypes.Long : DataTypes.Byte, nullable: false);
        GroupingMarks.Add(new(column, keys, isId));
        return Produce(column);
    }

    public ColumnRef AddWindow(WindowCall call, Seq<Expression> partitionBy, Seq<SortOrder> orderBy, string name)
    {
        var function = new Alias(call, name);
        Windows.Add(new(function, partitionBy, orderBy));
        return Produce(function.ToColumn());
    }

    public void AddGenerator(Generator generator, Seq<ColumnRef> columns) =>
        Generators.Add(new(generator, columns.Map(Produce)));

    /// <summary>An expression with the value of each alias of the SELECT list in the place of its name.</summary>
    public Expression Inline(Expression expression) => expression.TransformUp(node =>
    {
        if (node is not ColumnRef column || !Aliases.TryGetValue(column, out var alias))
        {
            return node;
        }

        return ++_inlined <= MostInlinedAliases
            ? Inline(alias.Child)
            : throw new FramesException("QUERY_TOO_COMPLEX", "Aliases read each other too often. Use a subquery.");
    });

    private ColumnRef Produce(ColumnRef column)
    {
        _produced.Add(column);
        return column;
    }
}
