using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves ORDER BY and SORT BY.</summary>
internal static class SortResolver
{
    public static readonly Setting<bool> OrderByOrdinal =
        Setting.Boolean(
            "spark.sql.orderByOrdinal", true, "Whether a number in ORDER BY is a place in the SELECT list.");

    public static Resolved Resolve(OrderBy orderBy, QueryEnvironment environment) => orderBy.Input switch
    {
        Select select => SelectResolver.Resolve(select, orderBy, environment),

        // The sort sees through these to its SELECT. It moves all rows anyway, so a hint about partitions is void.
        Hinted hint when orderBy.IsGlobal && HintResolver.MovesRows(hint) =>
            Resolve(orderBy with { Inputs = hint.Inputs }, environment),
        QuerySyntax wrapper and (WithWindows or Hinted)
            when wrapper is not Hinted hint || !HintResolver.MovesRows(hint) =>
            environment.Resolve(wrapper with { Inputs = [orderBy with { Inputs = wrapper.Inputs }] }),
        var input => Resolve(orderBy, environment.Resolve(input), environment),
    };

    public static Resolved Resolve(OrderBy orderBy, Resolved input, QueryEnvironment environment)
    {
        var keys = ResolveKeys(orderBy.Order, input.Columns, new Scope(environment, input, Clause.OrderBy));
        SubqueryResolver.RequireUncorrelated(keys, "ORDER BY");
        return input with { Plan = new Sort(keys, orderBy.IsGlobal, input.Plan) };
    }

    /// <summary>Resolves keys, which may also be places in the output, or ALL for each of its columns.</summary>
    public static Seq<SortOrder> ResolveKeys(Seq<SortOrder> order, Seq<ColumnRef> output, Scope scope) =>
        order is [var only] && IsAll(only.Child, scope)
            ? output.Map(column => ExpressionResolver.Sortable(only with { Child = column }))
            : order.Map(key => key.Child is not Literal { Value: int place, Type: IntegerType }
                || !scope.Environment.Conf.Get(OrderByOrdinal)
                ? (SortOrder)scope.ResolveOr(
                    key,
                    scope with { PreferredAliases = null, Aliases = scope.PreferredAliases },
                    (s, e) => s.Resolve(e))
                : place >= 1 && place <= output.Count
                    ? ExpressionResolver.Sortable(key with { Child = output[place - 1] })
                    : throw new FramesException(
                        "ORDER_BY_POS_OUT_OF_RANGE",
                        $"ORDER BY {place} is outside the SELECT list, which has {output.Count} items."));

    /// <summary>Whether a key is the keyword ALL, which a column of that name hides.</summary>
    public static bool IsAll(Expression key, Scope scope) =>
        key is ColumnName { Parts: [var name] } && name.Equals("all", StringComparison.OrdinalIgnoreCase)
        && (scope.PreferredAliases?.Invoke([name]) ?? scope.FindColumn([name])) is null;
}
