using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar;
using Frames.Columnar.Types;

namespace Frames.Catalyst.Analysis;

/// <summary>
/// What the expressions of one SELECT need from operators of their own: aggregates, grouping marks, windows, generators
/// and each other's aliases. Each is replaced by the column of its result as it is resolved, and noted here.
/// </summary>
internal sealed class SelectCalls
{
    private readonly HashSet<ColumnRef> _produced = [];
    private readonly Dictionary<AggregateCall, Alias> _aggregateOf = [];

    public List<Alias> Aggregates { get; } = [];

    /// <summary>The calls of <c>grouping</c> and <c>grouping_id</c>.</summary>
    public List<(ColumnRef Column, Seq<Expression> Keys, bool IsId)> GroupingMarks { get; } = [];

    public List<(Alias Function, Seq<Expression> PartitionBy, Seq<SortOrder> OrderBy)> Windows { get; } = [];

    public List<(Generator Generator, Seq<ColumnRef> Columns)> Generators { get; } = [];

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
            Aggregates.Add(_aggregateOf[call] = alias = new Alias(call, name));
        }

        return Produce(alias.ToColumn() with { Name = name });
    }

    public ColumnRef AddGroupingMark(Seq<Expression> keys, bool isId, string name)
    {
        GroupingMarks.Add((Produce(new(name, isId ? DataTypes.Long : DataTypes.Byte, nullable: false)), keys, isId));
        return GroupingMarks[^1].Column;
    }

    public ColumnRef AddWindow(WindowCall call, Seq<Expression> partitionBy, Seq<SortOrder> orderBy, string name)
    {
        Windows.Add((new Alias(call, name), partitionBy, orderBy));
        return Produce(Windows[^1].Function.ToColumn().WithNullable(call.Nullable));
    }

    public void AddGenerator(Generator generator, Seq<ColumnRef> columns) =>
        Generators.Add((generator, columns.Map(Produce)));

    /// <summary>An expression with the value of each alias of the SELECT list in the place of its name.</summary>
    public Expression Inline(Expression expression) => expression.TransformUp(node =>
        node is ColumnRef column && Aliases.TryGetValue(column, out var alias) ? Inline(alias.Child) : node);

    private ColumnRef Produce(ColumnRef column)
    {
        _produced.Add(column);
        return column;
    }
}
