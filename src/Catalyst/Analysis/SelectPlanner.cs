using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;
using Frames.Columnar;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>
/// Stacks the operators of a resolved SELECT, from the bottom: aggregation, HAVING, generators, windows, the list and
/// the sort. An alias is computed once, as low as the first operator that reads it.
/// </summary>
internal sealed class SelectPlanner(Scope scope, SelectCalls calls, Seq<NamedExpression> items)
{
    private readonly Dictionary<ColumnRef, int> _levels = [];
    private Plan _plan = scope.Input.Plan;
    private Grouping? _grouping;
    private bool _keysAreInferred;

    public void Group(Seq<Expression> keys, Seq<Seq<int>>? sets, bool isInferred)
    {
        _grouping = new Grouping(_plan, keys, sets, calls, scope.Binding);
        (_plan, _keysAreInferred) = (_grouping.Plan, isInferred);
    }

    public Resolved Finish(Expression? having, Seq<SortOrder> order, bool isGlobal)
    {
        var list = items.Map(item => item is ColumnRef column
            ? ((ColumnRef)InList(column)) with { Name = column.Name, Qualifier = column.Qualifier }
            : (NamedExpression)(calls.Aliases[item.ToColumn()] = (Alias)item.MapChildren(InList)));
        if (having is not null)
        {
            having = InClause(having);
            ComputeAliasesOf([having]);
            _plan = _plan.Provides(having)
                ? new Filter(having, _plan)
                : throw new FramesException(
                    "UNSUPPORTED_EXPR_FOR_OPERATOR",
                    "HAVING cannot read the result of a window function or generator.");
        }

        AddGeneratorsAndWindows();
        order = order.Map(key => (SortOrder)InClause(key));
        SubqueryResolver.RequireUncorrelated(order, "ORDER BY");
        ComputeAliasesOf(list.OfType<Alias>().Select(alias => alias.Child));

        var read = order.SelectMany(SubqueryResolver.ColumnsRead).Where(_plan.OutputSet.Contains);
        Seq<NamedExpression> columns =
        [
            .. list.Select(item => _plan.OutputSet.Contains(item.ToColumn()) ? item.ToColumn() : item).Concat(read)
                .Distinct()
        ];
        _plan = columns.SequenceEqual(_plan.Output) ? _plan : new Project(columns, _plan);
        return new(order.IsEmpty ? _plan : new Sort(order, isGlobal, _plan), list.Map(item => item.ToColumn()));
    }

    private Expression InList(Expression expression) =>
        _grouping?.Rewrite(expression, column => (_grouping.HasKeys, _keysAreInferred) switch
        {
            (true, _) =>
                new(
                    "MISSING_AGGREGATION",
                    $"{Names.Quote(column.Name)} is neither in GROUP BY nor in an aggregate. Add it to GROUP BY, "
                    + $"or use any_value."),
            (false, true) =>
                new(
                    "UNRESOLVED_ALL_IN_GROUP_BY",
                    $"GROUP BY ALL finds no key for {Names.Quote(column.Name)}. Name the keys."),
            _ => new(
                "MISSING_GROUP_BY",
                $"The query has an aggregate but no GROUP BY, "
                + $"so {Names.Quote(column.Name)} must be in an aggregate too."),
        }) ?? expression;

    private Expression InClause(Expression expression) =>
        _grouping?.Rewrite(expression, column =>
            Suggestions.UnresolvedColumn([column.Name], items.Map(item => item.ToColumn()))) ?? expression;

    /// <summary>Adds each operator once what it reads is there, and windows with the same keys as one.</summary>
    private void AddGeneratorsAndWindows()
    {
        var generators =
            calls.Generators.ConvertAll(call => call with { Generator = (Generator)InList(call.Generator) });
        var windows = calls.Windows.ConvertAll(call => (
            Function: (Alias)call.Function.MapChildren(InList),
            Keys: (
                PartitionBy: call.PartitionBy.Map(InList),
                OrderBy: call.OrderBy.Map(key => (SortOrder)InList(key)))));
        while (generators.Count + windows.Count > 0)
        {
            if (generators.FindIndex(call => _plan.Provides(call.Generator)) is var next and >= 0)
            {
                _plan = new Generate(generators[next].Generator, generators[next].Columns, _plan);
                generators.RemoveAt(next);
                continue;
            }

            // A window is noted after all that it reads, so the first is always ready.
            var keys = windows[0].Keys;
            var ready = windows.Where(call => call.Keys == keys && _plan.Provides(call.Function))
                .Select(call => call.Function).ToSeq();
            var window = new Window(ready, keys.PartitionBy, keys.OrderBy, _plan);
            _plan = window;
            windows.RemoveAll(call => window.OutputSet.Contains(call.Function.ToColumn()));
        }
    }

    /// <summary>Computes the aliases that some expressions read, in as few projections as their chains allow.</summary>
    private void ComputeAliasesOf(IEnumerable<Expression> expressions)
    {
        _levels.Clear();
        foreach (var expression in expressions)
        {
            LevelAbove(expression);
        }

        foreach (var level in _levels.GroupBy(entry => entry.Value, entry => calls.Aliases[entry.Key])
            .OrderBy(level => level.Key))
        {
            if (!level.All(alias => _plan.Provides(alias)))
            {
                return;
            }

            _plan = new Project([.. _plan.Output, .. level], _plan);
        }
    }

    private int LevelAbove(Expression expression)
    {
        StackGuard.Check();
        var pending = SubqueryResolver.ColumnsRead(expression)
            .Where(column => calls.Aliases.ContainsKey(column) && !_plan.OutputSet.Contains(column));
        return pending.Select(column =>
            1 + (_levels.TryGetValue(column, out var known)
                ? known
                : _levels[column] = LevelAbove(calls.Aliases[column].Child)))
            .DefaultIfEmpty().Max();
    }
}
