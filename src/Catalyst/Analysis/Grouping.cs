using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Columnar;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>The aggregation of a SELECT, and the rewrite by which the expressions above it read its keys.</summary>
internal sealed class Grouping
{
    private readonly Dictionary<Expression, ColumnRef> _columnOf = [];
    private readonly Plan _input;
    private readonly bool _hasSets;
    private readonly Dictionary<Plan, Plan>? _subquerySyntax;

    public Grouping(Plan input, Seq<Expression> keys, Seq<Seq<int>>? sets, SelectCalls calls, BindingContext binding)
    {
        (_input, _hasSets, HasKeys) = (input, sets is not null, !keys.IsEmpty || sets is not null);
        _subquerySyntax = keys.Any(key => key.Contains(node => node is Subquery)) ? calls.WrittenAs : null;
        SubqueryResolver.RequireUncorrelated(keys, "GROUP BY");
        if (keys.FirstOrDefault(key => key.Type.Contains(type => type is VariantType)) is { } variant)
        {
            throw new FramesException(
                "GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE",
                $"GROUP BY cannot compare values of the type {variant.Type.Sql}.");
        }

        var distinct = keys.DistinctBy(Canonical).ToSeq();
        var (values, aggregates, marks) = (distinct, calls.Aggregates.ToSeq(), default(Seq<ColumnRef>));
        if (sets is { } written)
        {
            var places = keys.Map(Canonical).Map(distinct.Map(Canonical).IndexOf);
            var expanded = new GroupingSets(
                input, distinct, written.Map(set => set.Select(i => places[i]).ToHashSet()), calls, binding);
            (input, values, aggregates, marks) =
                (expanded.Plan, [.. expanded.Keys], expanded.Aggregates, expanded.Marks);
        }
        else if (calls.GroupingMarks.Count > 0)
        {
            throw GroupingSets.MarkWithoutSets();
        }

        (Plan, var columns) = Aggregate(input, [.. values, .. marks], aggregates, binding);
        foreach (var (key, column) in distinct.Zip(columns))
        {
            _columnOf[Canonical(key)] = column;
        }
    }

    public Plan Plan { get; }

    public bool HasKeys { get; }

    /// <summary>One of each set of equal rows.</summary>
    public static Resolved Distinct(Resolved input, BindingContext binding)
    {
        SetOperationResolver.RequireComparable(input.Columns);
        var keys = input.Columns.Distinct().ToSeq();
        var (plan, columns) = Aggregate(input.Plan, [.. keys], [], binding);
        var columnOf = keys.Zip(columns).ToDictionary();
        return new(
            plan,
            input.Columns.Map(column => columnOf[column] with { Name = column.Name, Qualifier = column.Qualifier }));
    }

    /// <summary>
    /// An aggregation, and the column that holds each key. Collated keys are grouped by their collation.
    /// </summary>
    public static (Plan Plan, Seq<ColumnRef> Keys) Aggregate(
        Plan input, Seq<Expression> keys, Seq<Alias> aggregates, BindingContext binding)
    {
        var compared = keys.Map(key => SortMaps(CollationCoercion.Key(key)) is var value && value is ColumnRef column
            ? column
            : (NamedExpression)new Alias(value, binding.NameOf(key)));
        var kept = keys.Select((key, i) => CollationCoercion.IsCollated(key.Type)
            ? new Alias(binding.Call("first", key), compared[i].Name)
            : null).ToList();
        return (
            new Aggregate(compared, [.. aggregates, .. kept.OfType<Alias>()], input),
            [.. compared.Select((key, i) => (kept[i] ?? key).ToColumn())]);
    }

    /// <summary>
    /// An expression over the aggregation. It throws the given error for an input column that is not grouped.
    /// </summary>
    public Expression Rewrite(Expression expression, Func<ColumnRef, FramesException> ungrouped)
    {
        return _hasSets && _columnOf.TryGetValue(expression, out var constant) ? constant : Visit(expression);

        Expression Visit(Expression part) => part switch
        {
            Literal => part,
            _ when _columnOf.TryGetValue(Canonical(part), out var key) && !part.IsFoldable => key,
            ColumnRef column => Column(column),
            Subquery subquery => SubqueryResolver.MapOuterColumns(subquery, Column).MapChildren(Visit),
            _ => part.MapChildren(Visit),
        };

        ColumnRef Column(ColumnRef column) =>
            _columnOf.GetValueOrDefault(column)
                ?? (_input.OutputSet.Contains(column) ? throw ungrouped(column) : column);
    }

    /// <summary>
    /// Puts the entries of maps in the order of their keys, so that maps with the same entries are equal.
    /// </summary>
    private static Expression SortMaps(Expression key)
    {
        var type = key.Type;
        return !type.Contains(part => part is MapType) ? key : new Call(
            new("mapsort", type, () =>
                call => call.MapBoxed(row => Sorted(row[0], type)))
            { Nulls = NullRule.Propagates }, [key]);

        static object? Sorted(object? value, DataType type) => value switch
        {
            object?[] items =>
                items.Select((item, i) => Sorted(item, type.ChildTypes[type is ArrayType ? 0 : i])).ToArray(),
            MapValue map when map.Keys.Zip(map.Values).OrderBy(entry => entry.First, ValueComparer.Instance)
                .ToList() is var entries =>
                new MapValue(
                    [.. entries.Select(entry => entry.First)],
                    [.. entries.Select(entry => Sorted(entry.Second, type.ChildTypes[1]))]),
            _ => value,
        };
    }

    /// <summary>
    /// A form, only for comparing, in which <c>a + b</c> equals <c>b + a</c>, and subqueries go by their text.
    /// </summary>
    private Expression Canonical(Expression expression)
    {
        expression = _subquerySyntax is null ? expression : expression.TransformUp(node =>
            node is Subquery subquery
                ? subquery with { Plan = _subquerySyntax.GetValueOrDefault(subquery.Plan, subquery.Plan) }
                : node);
        return expression is Call { Function.Name: "+" or "*", Arguments: [var left, var right] } call
            && left.GetHashCode() > right.GetHashCode()
            ? call with { Arguments = [right, left] }
            : expression;
    }
}
