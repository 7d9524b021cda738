using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// For grouping sets, aggregates by all their keys first, and expands the states instead of the rows.
/// </summary>
internal sealed class AggregateBeforeExpand : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node =>
        node is Aggregate(_, _, Expand expand) aggregate && node.Expressions.All(e => e.IsDeterministic)
            ? Rewrite(aggregate, expand) ?? node
            : node);

    private static Aggregate? Rewrite(Aggregate aggregate, Expand expand)
    {
        Seq<Expression> ValuesOf(ColumnRef column) =>
            [.. expand.Projections.Select(projection => projection[expand.Columns.IndexOf(column)]).Distinct()];

        var arguments = aggregate.Calls.SelectMany(call => call.References).Distinct().ToSeq();
        var keys = aggregate.Keys.SelectMany(key => key.References).Distinct().ToSeq();
        var finest = keys.SelectMany(key => ValuesOf(key)).Where(value => value is not Literal).Distinct().ToSeq();

        // UNPIVOT and DISTINCT also expand, but their copies differ in the arguments, or have no key in common.
        var hasFinestSet = expand.Projections.Any(projection => finest.All(projection.Contains));
        if (!hasFinestSet || finest.IsEmpty || finest.Any(value => value is not ColumnRef)
            || arguments.Any(column => ValuesOf(column).Count > 1))
        {
            return null;
        }

        var sources = arguments.MapTo(arguments.Map(column => ValuesOf(column)[0]));
        var states =
            aggregate.Calls.Map(call => new Alias(((AggregateCall)call.Substitute(sources)).ToState(), "state"));
        var expandedStates = states.Map(state => state.ToColumn().WithNewId());
        var expanded = new Expand(
            expand.Projections.Map<Seq<Expression>>(projection =>
                [.. keys.Select(key => projection[expand.Columns.IndexOf(key)]),
                    .. states.Select(state => state.ToColumn())]),
            [.. keys, .. expandedStates],
            new Aggregate([.. finest.Cast<ColumnRef>()], states, expand.Child));
        return new(
            aggregate.Keys,
            [.. aggregate.Aggregates.Select((alias, i) =>
                alias with { Child = aggregate.Calls[i].FromStates(expandedStates[i]) })],
            expanded);
    }
}
