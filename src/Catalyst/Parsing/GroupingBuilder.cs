using Frames.Catalyst.Syntax;
using static Frames.Catalyst.Parsing.Generated.SqlParser;

namespace Frames.Catalyst.Parsing;

/// <summary>Builds one GROUP BY clause, and spells out ROLLUP and CUBE as grouping sets.</summary>
internal sealed class GroupingBuilder(SourceText source)
{
    public const int MaxSets = 4096;

    private readonly List<Expression> _keys = [];

    public GroupBy Build(GroupByContext clause)
    {
        var items = clause.groupingItem();
        if (clause.WITH() is null && clause.trailing is null && items.All(item => item.expression() is not null))
        {
            return new GroupBy([.. items.Select(item => source.Expressions.Build(item.expression()))]);
        }

        List<Seq<int>> sets;
        if (clause.trailing is { } trailing)
        {
            _keys.AddRange(items.Select(item =>
                source.Expressions.Build(item.expression() ?? throw source.SyntaxError(item.Start))));
            sets = Sets(trailing);
        }
        else
        {
            sets = clause.WITH() is null
                ? Product(items.Select(Sets), clause)
                : Expand(clause.CUBE() is not null, items, clause);
        }

        return new GroupBy([.. _keys], [.. sets]);
    }

    private List<Seq<int>> Sets(GroupingItemContext item) =>
        item.groupingSets() is { } nested ? Sets(nested) : [Set(item)];

    private List<Seq<int>> Sets(GroupingSetsContext sets) => sets.SETS() is null
        ? Expand(sets.CUBE() is not null, sets.groupingItem(), sets)
        : [.. sets.groupingItem().SelectMany(Sets)];

    private List<Seq<int>> Expand(bool isCube, GroupingItemContext[] items, Antlr4.Runtime.ParserRuleContext node)
    {
        var units = Array.ConvertAll(items, item => item.expression() is null
            ? throw source.Error(
                item, "INVALID_SQL_SYNTAX.EMPTY_GROUPING_SET", "Each part of ROLLUP or CUBE must name a key.")
            : Set(item));
        return isCube
            ? Product(units.Select(unit => new List<Seq<int>> { unit, default }), node)
            : [.. Enumerable.Range(0, units.Length + 1)
                .Select(dropped => units.SkipLast(dropped).SelectMany(unit => unit).ToSeq())];
    }

    private Seq<int> Set(GroupingItemContext item)
    {
        var keys = source.Expressions.BuildOptional(item.expression()) switch
        {
            null => [],
            CallSyntax { Name: ["struct"] } row when item.Start.Text == "(" => row.Operands,
            var key => [key],
        };
        _keys.AddRange(keys);
        return [.. Enumerable.Range(_keys.Count - keys.Count, keys.Count)];
    }

    private List<Seq<int>> Product(IEnumerable<List<Seq<int>>> factors, Antlr4.Runtime.ParserRuleContext node) =>
        factors.Aggregate(new List<Seq<int>> { default }, (sets, factor) => (long)sets.Count * factor.Count > MaxSets
            ? throw source.Error(
                node, "GROUPING_SIZE_LIMIT_EXCEEDED", $"GROUP BY may have at most {MaxSets} grouping sets.")
            : [.. sets.SelectMany(left => factor.Select(right => left.Concat(right).ToSeq()))]);
}
