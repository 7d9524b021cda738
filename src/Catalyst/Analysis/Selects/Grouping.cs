using Frames.Catalyst.Analysis.Operators;
using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>The aggregation of a SELECT, and the rewrite by which the expressions above it read its keys.</summary>
internal sealed class Grouping
{
    private readonly Dictionary<Expression, ColumnRef> _columnOf;
    private readonly Plan _input;
    private readonly bool _hasSets;
    private readonly Dictionary<Plan, Plan>? _writtenAs;

    public Grouping(Plan input, Seq<Expression> keys, Seq<Seq<int>>? sets, SelectCalls calls, BindingContext binding)
    {
        RequireGroupable(keys);
        _input = input;
        _hasSets = sets is not null;
        _writtenAs = keys.Any(key => key.Contains(node => node is Subquery)) ? calls.WrittenAs : null;
        HasKeys = _hasSets || !keys.IsEmpty;

        var distinct = keys.DistinctBy(Canonical).ToSeq();
        var forms = distinct.Map(Canonical);
        Seq<ColumnRef> columns;
        if (sets is { } written)
        {
            var places = keys.Map(key => forms.IndexOf(Canonical(key)));
            var members = written.Map(set => set.Select(key => places[key]).ToHashSet());
            var expanded = GroupingSets.Expand(input, distinct, members, calls, binding);
            (Plan, columns) = Aggregate(expanded.Plan, expanded.Keys, expanded.Aggregates, binding);
        }
        else
        {
            (Plan, columns) = Aggregate(input, distinct, [.. calls.Aggregates], binding);
        }

        _columnOf = forms.Zip(columns).ToDictionary();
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
        return new(plan, input.Columns.Map(old => columnOf[old] with { Name = old.Name, Qualifier = old.Qualifier }));
    }

    /// <summary>
    /// An aggregation, and the column that holds each key. Where equal keys can differ in their bytes, as collated
    /// strings and maps can, rows are grouped by a form that does not, and the group's first value is kept.
    /// </summary>
    public static (Plan Plan, Seq<ColumnRef> Keys) Aggregate(
        Plan input, Seq<Expression> keys, Seq<Alias> aggregates, BindingContext binding)
    {
        var (compared, firsts, columns) = (new List<NamedExpression>(), new List<Alias>(), new List<ColumnRef>());
        foreach (var key in keys)
        {
            var value = key.Unaliased();
            var form = CollationCoercion.Key(value);
            var name = (key as NamedExpression)?.Name ?? binding.NameOf(key);
            var holder = key is ColumnRef && form is ColumnRef column ? column : (NamedExpression)new Alias(form, name);
            compared.Add(holder);
            if (!ReferenceEquals(form, value))
            {
                firsts.Add(new Alias(binding.Call("first", value), name));
                holder = firsts[^1];
            }

            columns.Add(holder.ToColumn());
        }

        return (new Aggregate([.. compared], [.. aggregates, .. firsts], input), [.. columns]);
    }

    /// <summary>
    /// An expression over the aggregation. It throws the given error for a column that is not grouped.
    /// </summary>
    public Expression Rewrite(Expression expression, Func<ColumnRef, FramesException> notGrouped)
    {
        // A constant stays a constant, but as a whole item it is null in the grouping sets that lack it.
        return _hasSets && _columnOf.TryGetValue(expression, out var whole) ? whole : Visit(expression);

        Expression Visit(Expression part) => part switch
        {
            _ when _columnOf.TryGetValue(Canonical(part), out var key) && !part.IsFoldable => key,
            ColumnRef column => Column(column),
            Subquery subquery => Correlations.MapOuterColumns(subquery, Column).MapChildren(Visit),
            _ => part.MapChildren(Visit),
        };

        ColumnRef Column(ColumnRef column) => _columnOf.GetValueOrDefault(column)
            ?? (_input.OutputSet.Contains(column) ? throw notGrouped(column) : column);
    }

    public static void RequireGroupable(Seq<Expression> keys)
    {
        Correlations.RequireNone(keys, "GROUP BY");
        if (keys.FirstOrDefault(key => key.Type.Contains(type => type is VariantType)) is { } variant)
        {
            throw new FramesException(
                "GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE", $"GROUP BY cannot compare values of {variant.Type.Sql}.");
        }
    }

    /// <summary>
    /// A form, only for comparing, in which <c>a + b</c> is <c>b + a</c> and subqueries are their text.
    /// </summary>
    private Expression Canonical(Expression expression)
    {
        if (_writtenAs is not null)
        {
            expression = expression.TransformUp(node => node is Subquery subquery
                ? subquery with { Plan = _writtenAs.GetValueOrDefault(subquery.Plan, subquery.Plan) }
                : node);
        }

        return expression is Call { Function.Name: "+" or "*", Arguments: [var left, var right] } call
            ? call with { Arguments = left.GetHashCode() <= right.GetHashCode() ? [left, right] : [right, left] }
            : expression;
    }
}
