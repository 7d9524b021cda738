using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>Resolves GROUP BY and HAVING, which see both the input's columns and the SELECT list.</summary>
internal static class GroupByResolver
{
    public static readonly Setting<bool> GroupByOrdinal = Setting.Boolean(
        "spark.sql.groupByOrdinal", true, "Whether a number in GROUP BY is a place in the SELECT list.");

    public static readonly Setting<bool> GroupByAliases = Setting.Boolean(
        "spark.sql.groupByAliases", true, "Whether GROUP BY sees the aliases of the SELECT list.");

    /// <summary>
    /// Resolves the keys: expressions, aliases, places in the list, or ALL for each item that can be one.
    /// </summary>
    public static Seq<Expression> ResolveKeys(GroupBy groupBy, SelectList list, Scope select)
    {
        var (calls, environment) = (select.Calls!, select.Environment);
        if (groupBy is { Keys: [var only], Sets: null } && SortResolver.IsAll(only, select) && !list.HasAlias("all"))
        {
            return [.. list.Items.Select(item => KeyOf(item, calls)).OfType<Expression>()];
        }

        var scope = new Scope(environment, select.Input, Clause.GroupBy)
        {
            Calls = calls,
            Aliases = environment.Conf.Get(GroupByAliases) ? FindAlias : null,
        };
        return groupBy.Keys.Map(key =>
            key is Literal { Value: int place, Type: IntegerType } && environment.Conf.Get(GroupByOrdinal)
                ? KeyAt(place, list, calls)
                : scope.Resolve(key));

        Expression? FindAlias(Seq<string> name)
        {
            var item = list.Items.OfType<Alias>().FirstOrDefault(alias => environment.SameName(alias.Name, name[0]));
            return item is null || name.Count > 1
                ? null
                : KeyOf(item, calls) ?? throw NoKey("GROUP_BY_AGGREGATE", item);
        }
    }

    /// <summary>
    /// In HAVING, a name is first a column that is grouped, then an item of the list, then any column.
    /// </summary>
    public static Expression ResolveHaving(Expression condition, Seq<Expression> keys, SelectList list, Scope select)
    {
        var wholeKeys = keys.OfType<ColumnRef>().ToHashSet();
        var inKeys = keys.SelectMany(key => key.References).ToHashSet();

        // A column that is only a part of a key wins over an alias just where the condition repeats that key.
        var isShadowed = inKeys.Except(wholeKeys).Any(column => list.HasAlias(column.Name));
        if (isShadowed && !condition.Contains(node => node is SubquerySyntax)
            && Preferring(inKeys).Attempt(condition, Resolve) is { } resolved && IsGrouped(resolved))
        {
            return resolved;
        }

        return Preferring(wholeKeys).ResolveOr(Preferring([]), condition, Resolve);

        Scope Preferring(HashSet<ColumnRef> columns) => select with
        {
            Clause = Clause.Having,
            AllowsWindows = false,
            PreferredAliases = name => select.Columns.HasOnly(name, columns) ? null : list.FindOutput(name),
        };

        bool IsGrouped(Expression part) =>
            keys.Contains(part) || (part is ColumnRef column ? !inKeys.Contains(column) : part.Children.All(IsGrouped));

        static Expression Resolve(Scope scope, Expression syntax) => scope.ResolveCondition(syntax);
    }

    private static Expression KeyAt(int place, SelectList list, SelectCalls calls)
    {
        if (list.HasStar)
        {
            throw new FramesException("STAR_GROUP_BY_POS", "GROUP BY cannot name a place in a list that has a *.");
        }

        var item = list.Items.ElementAtOrDefault(place - 1) ?? throw new FramesException(
            "GROUP_BY_POS_OUT_OF_RANGE",
            $"GROUP BY {place} is outside the SELECT list, which has {list.Items.Count} items.");
        return KeyOf(item, calls) ?? throw NoKey("GROUP_BY_POS_AGGREGATE", item);
    }

    /// <summary>An item's value over the input, or null if it holds an aggregate, a window or a generator.</summary>
    private static Expression? KeyOf(NamedExpression item, SelectCalls calls)
    {
        var value = calls.Inline(item.Unaliased());
        return value.References.Any(calls.Produces) ? null : value;
    }

    private static FramesException NoKey(string errorClass, NamedExpression item) =>
        new(errorClass, $"GROUP BY cannot use {Names.Quote(item.Name)}, which holds an aggregate or window function.");
}
