using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis;

/// <summary>
/// Resolves the clauses of one SELECT, which share their names: the list, GROUP BY, HAVING and the ORDER BY above it.
/// <see cref="SelectPlanner"/> then stacks the operators that compute them.
/// </summary>
internal sealed class SelectResolver
{
    public static readonly Setting<bool> GroupByOrdinal =
        Setting.Boolean(
            "spark.sql.groupByOrdinal", true, "Whether a number in GROUP BY is a place in the SELECT list.");

    public static readonly Setting<bool> GroupByAliases =
        Setting.Boolean("spark.sql.groupByAliases", true, "Whether GROUP BY sees the aliases of the SELECT list.");

    public static readonly Setting<bool> LateralAliases = Setting.Boolean(
        "spark.sql.lateralColumnAlias.enableImplicitResolution",
        true,
        "Whether an item of a SELECT list sees the aliases before it.");

    private readonly SelectCalls _calls = new();
    private readonly List<NamedExpression> _items = [];
    private readonly Dictionary<string, List<Alias>> _aliases;
    private readonly QueryEnvironment _environment;
    private readonly Scope _scope;

    private SelectResolver(Resolved input, QueryEnvironment environment)
    {
        _environment = environment;
        _aliases = new(environment.NameComparer);
        _scope = new Scope(
            environment, input, Clause.Select)
        { Calls = _calls, AllowsAggregates = true, AllowsWindows = true };
    }

    /// <summary>Resolves a SELECT, and with it the ORDER BY directly above it, if there is one.</summary>
    public static Resolved Resolve(Select select, OrderBy? orderBy, QueryEnvironment environment)
    {
        var input = environment.Resolve(select.Input);
        if (!select.IsDistinct)
        {
            return new SelectResolver(input, environment).Resolve(select, orderBy);
        }

        // After DISTINCT only the selected columns are left to sort by.
        var distinct =
            Grouping.Distinct(new SelectResolver(input, environment).Resolve(select, null), environment.Binding);
        return orderBy is null ? distinct : SortResolver.Resolve(orderBy, distinct, environment);
    }

    private Resolved Resolve(Select select, OrderBy? orderBy)
    {
        var scope = _scope with
        {
            AllowsAggregates = select.PipeOperator is null,
            Aliases = _environment.Conf.Get(LateralAliases) ? FindLateralAlias : null,
        };
        var hasStar = select.Items.Aggregate(false, (found, item) => AddItem(item, scope) | found);
        var isAggregate = select.GroupBy is not null || select.Having is not null || _calls.Aggregates.Count > 0;
        var keys = select.GroupBy is { } groupBy ? ResolveKeys(groupBy, hasStar) : [];
        var output = _items.Select(Reference).ToSeq();
        var outputIndex = new ColumnIndex(output, _environment);
        var having = select.Having is { } condition ? ResolveHaving(condition, keys, outputIndex) : null;
        var order = orderBy is null ? [] : SortResolver.ResolveKeys(
            orderBy.Order,
            output,
            _scope with
            {
                Clause = Clause.OrderBy,
                AllowsAggregates = isAggregate,
                PreferredAliases = name =>
                outputIndex.Find(name)
            });

        var planner = new SelectPlanner(_scope, _calls, [.. _items]);
        if (isAggregate)
        {
            planner.Group(keys, select.GroupBy?.Sets, isInferred: select.GroupBy is { } clause && IsAll(clause));
        }
        else if (_calls.GroupingMarks.Count > 0)
        {
            throw GroupingSets.MarkWithoutSets();
        }

        return planner.Finish(having, order, orderBy?.IsGlobal ?? false);
    }

    /// <summary>The column by which the clauses read an item. Grouping sets may yet make its value null.</summary>
    private static ColumnRef Reference(NamedExpression item) => item as ColumnRef ?? item.ToColumn().WithNullable(true);

    /// <summary>Adds the columns of one item, and says whether it was a star.</summary>
    private bool AddItem(Expression item, Scope scope)
    {
        if (StarExpansion.Expand(item, scope) is { } columns)
        {
            columns.ToList().ForEach(Add);
            return true;
        }

        var value = (item is Aliased aliased ? aliased.Child : item) is CallSyntax call
            ? _environment.Analyzer.Visit((Expression)call, scope, (_, _) =>
                CallResolver.ResolveWithGenerators(call, scope))
            : scope.Resolve(item);
        if (value is Generator generator)
        {
            var generated = GeneratorResolver.Columns(generator, (item as Aliased)?.Names ?? []);
            _calls.AddGenerator((Generator)_calls.Inline(generator), generated);
            generated.ToList().ForEach(column => AddAlias(new Alias(column, column.Name)));
            return false;
        }

        var named = scope.Binding.AsColumn(item, value);
        if (named is Alias alias && item is Aliased or ColumnName)
        {
            AddAlias(alias);
        }
        else
        {
            Add(named is ColumnRef column && _calls.Aliases.ContainsKey(column)
                ? new Alias(column, ((ColumnName)item).Parts[^1])
                : named);
        }

        return false;
    }

    private void Add(NamedExpression item)
    {
        _items.Add(item);
        if (item is Alias alias)
        {
            _calls.Aliases[alias.ToColumn()] = alias;
        }
    }

    private void AddAlias(Alias alias)
    {
        Add(alias);
        if (!_aliases.TryAdd(alias.Name, [alias]))
        {
            _aliases[alias.Name].Add(alias);
        }
    }

    private Expression? FindLateralAlias(Seq<string> name) => _aliases.GetValueOrDefault(name[0]) switch
    {
        null => null,
        [var alias] => _scope.Extract(Reference(alias) with { Name = $"lateralAliasReference({name[0]})" }, name[1..]),
        var all => throw new FramesException(
            "AMBIGUOUS_LATERAL_COLUMN_ALIAS", $"{all.Count} items before this one are named {Names.Quote(name[0])}."),
    };

    private bool IsAll(GroupBy groupBy) =>
        groupBy is { Keys: [var key], Sets: null } && SortResolver.IsAll(key, _scope) && !_aliases.ContainsKey("all");

    private Seq<Expression> ResolveKeys(GroupBy groupBy, bool hasStar)
    {
        if (IsAll(groupBy))
        {
            return
            [
                .. _items.Select(item => _calls.Inline(item.Unaliased()))
                    .Where(value => !value.References.Any(_calls.Produces))
            ];
        }

        var scope = new Scope(_environment, _scope.Input, Clause.GroupBy)
        {
            Aliases = name => _environment.Conf.Get(GroupByAliases) && name is [var only]
                && _items.Find(item => item is Alias && _environment.SameName(item.Name, only)) is { } first
                    ? KeyOf(first, "GROUP_BY_AGGREGATE")
                    : null,
            Calls = _calls,
        };
        return groupBy.Keys.Map(key =>
            key is not Literal { Value: int place, Type: IntegerType } || !_environment.Conf.Get(GroupByOrdinal)
                ? scope.Resolve(key)
                : hasStar
                    ? throw new FramesException(
                        "STAR_GROUP_BY_POS", "GROUP BY cannot name a place in a SELECT list that has a *.")
                    : place >= 1 && place <= _items.Count ? KeyOf(_items[place - 1], "GROUP_BY_POS_AGGREGATE")
                    : throw new FramesException(
                        "GROUP_BY_POS_OUT_OF_RANGE",
                        $"GROUP BY {place} is outside the SELECT list, which has {_items.Count} items."));
    }

    private Expression KeyOf(NamedExpression item, string errorClass) =>
        _calls.Inline(item.Unaliased()) is var value && !value.References.Any(_calls.Produces)
            ? value
            : throw new FramesException(
                errorClass,
                $"GROUP BY cannot use {Names.Quote(item.Name)}, which holds an aggregate or window function.");

    /// <summary>
    /// In HAVING, a name is first a column that the keys read, then an item of the list, then any column.
    /// </summary>
    private Expression ResolveHaving(Expression condition, Seq<Expression> keys, ColumnIndex output)
    {
        var grouped = keys.OfType<ColumnRef>().ToHashSet();
        var inKeys = keys.SelectMany(key => key.References).ToHashSet();
        var scope = _scope with { Clause = Clause.Having, AllowsWindows = false };
        if (!inKeys.SetEquals(grouped) && ResolveIfGrouped() is { } resolved)
        {
            return resolved;
        }

        return Preferring(grouped)
            .ResolveOr(condition, Preferring([]), (within, syntax) => within.ResolveCondition(syntax));

        Scope Preferring(HashSet<ColumnRef> columns) => scope with
        {
            PreferredAliases = name => scope.Columns.HasOnly(name, columns) ? null : output.Find(name),
        };

        // A column that is only a part of a key wins over an alias just where the condition repeats that key.
        Expression? ResolveIfGrouped()
        {
            var shadows = inKeys.Except(grouped).Any(column => _aliases.ContainsKey(column.Name));
            try
            {
                var attempt = shadows ? Preferring(inKeys).ResolveCondition(condition) : null;
                return attempt is not null && IsGrouped(attempt) ? attempt : null;
            }
            catch (FramesException)
            {
                return null;
            }
        }

        bool IsGrouped(Expression part) =>
            keys.Contains(part) || (part is ColumnRef column ? !inKeys.Contains(column) : part.Children.All(IsGrouped));
    }
}
