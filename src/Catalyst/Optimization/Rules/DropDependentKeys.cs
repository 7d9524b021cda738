using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>A key that is computed from other keys splits no group, so it is computed after the grouping.</summary>
internal sealed class DropDependentKeys : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node => node is Aggregate { Keys.Count: > 1 } aggregate
        ? Drop(aggregate)
        : node);

    private static Plan Drop(Aggregate aggregate)
    {
        // Equal floats can differ, in the sign of zero, and grouping makes them one.
        var keys = aggregate.Keys.Where(key => !key.Type.Contains(type => type is FloatType or DoubleType)).ToList();
        var plain = keys.OfType<ColumnRef>().ToHashSet();
        var dependent = keys.OfType<Alias>()
            .Where(key => key.IsDeterministic && key.References.Any() && key.References.All(plain.Contains))
            .ToDictionary(key => key.Id);
        return dependent.Count == 0 ? aggregate : new Project(
            aggregate.Output.Map(column => dependent.GetValueOrDefault(column.Id) ?? (NamedExpression)column),
            aggregate with { Keys = [.. aggregate.Keys.Where(key => !dependent.ContainsKey(key.Id))] });
    }
}
