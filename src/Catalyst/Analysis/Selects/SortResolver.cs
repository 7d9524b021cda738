using Frames.Catalyst.Analysis.Operators;
using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>Resolves ORDER BY and SORT BY.</summary>
internal static class SortResolver
{
    public static readonly Setting<bool> OrderByOrdinal = Setting.Boolean(
        "spark.sql.orderByOrdinal", true, "Whether a number in ORDER BY is a place in the SELECT list.");

    /// <summary>A sort shares the names of its SELECT, and moves down past hints and windows to reach it.</summary>
    public static Resolved Resolve(OrderBy orderBy, QueryEnvironment environment)
    {
        return orderBy.Input switch
        {
            Select select => SelectResolver.Resolve(select, orderBy, environment),
            WithWindows windows => Under(windows),
            Hinted hint when !HintResolver.MovesRows(hint) => Under(hint),

            // A global sort moves all rows anyway.
            Hinted hint when orderBy.IsGlobal => Resolve(orderBy with { Inputs = hint.Inputs }, environment),
            var input => Resolve(orderBy, environment.Resolve(input), environment),
        };

        Resolved Under(QuerySyntax wrapper) =>
            environment.Resolve(wrapper with { Inputs = [orderBy with { Inputs = wrapper.Inputs }] });
    }

    public static Resolved Resolve(OrderBy orderBy, Resolved input, QueryEnvironment environment)
    {
        var keys = ResolveKeys(orderBy.Order, input.Columns, new Scope(environment, input, Clause.OrderBy));
        return keys.IsEmpty ? input : input with { Plan = Sort(keys, orderBy.IsGlobal, input.Plan) };
    }

    /// <summary>Resolves keys, which may also be places in the output, or ALL for each of its columns.</summary>
    public static Seq<SortOrder> ResolveKeys(Seq<SortOrder> order, Seq<ColumnRef> output, Scope scope)
    {
        if (order is [var only] && IsAll(only.Child, scope))
        {
            return output.Map(column => Sortable(only with { Child = column }));
        }

        var inputFirst = scope with { PreferredAliases = null, Aliases = scope.PreferredAliases };
        return order.Map(key =>
            key.Child is Literal { Value: int place, Type: IntegerType } && scope.Environment.Conf.Get(OrderByOrdinal)
                ? Sortable(key with { Child = ColumnAt(place, output) })
                : (SortOrder)scope.ResolveOr(inputFirst, key, (within, syntax) => within.Resolve(syntax)));
    }

    /// <summary>A key whose values can be sorted, by their collation if they have one.</summary>
    public static SortOrder Sortable(SortOrder key)
    {
        ComparisonCoercion.RequireOrderable(key.Type, "ORDER BY");
        return key with { Child = CollationCoercion.Key(key.Child) };
    }

    /// <summary>A sort. As in Spark, the only subqueries among its keys may be uncorrelated scalar ones.</summary>
    public static Sort Sort(Seq<SortOrder> keys, bool isGlobal, Plan input)
    {
        Correlations.RequireNone(keys, "ORDER BY");
        var subqueries = keys.SelectMany(key => key.Nodes()).OfType<Subquery>();
        if (subqueries.Any(subquery =>
            subquery is not ScalarSubquery || Correlations.OuterColumns(subquery.Plan).Any()))
        {
            throw Correlations.Unsupported(
                "UNSUPPORTED_IN_EXISTS_SUBQUERY",
                "ORDER BY cannot hold IN, EXISTS or a correlated subquery. Select it, and sort by its alias.");
        }

        return new Sort(keys, isGlobal, input);
    }

    /// <summary>Whether a key is the keyword ALL, which a column of that name hides.</summary>
    public static bool IsAll(Expression key, Scope scope) =>
        key is ColumnName { Parts: [var name] }
        && name.Equals("all", StringComparison.OrdinalIgnoreCase)
        && (scope.PreferredAliases?.Invoke([name]) ?? scope.FindColumn([name])) is null;

    private static ColumnRef ColumnAt(int place, Seq<ColumnRef> output) =>
        output.ElementAtOrDefault(place - 1) ?? throw new FramesException(
            "ORDER_BY_POS_OUT_OF_RANGE",
            $"ORDER BY {place} is outside the SELECT list, which has {output.Count} items.");
}
