using Frames.Catalyst.Optimization.Subqueries;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Sharing;

/// <summary>
/// Puts a copy of a view's or CTE's query in the place of each use, unless it is used several times and is either
/// costly or random. Those that remain are computed once.
/// </summary>
internal sealed class InlineDefinitions
{
    /// <summary>Copying a definition of at most this many nodes cannot make a plan grow out of hand.</summary>
    private const int LargestCopied = 40;

    private readonly Dictionary<PlanDefinition, int> _uses = [];
    private readonly Dictionary<PlanDefinition, (PlanDefinition Definition, bool IsShared)> _expanded = [];

    public static Plan Apply(Plan plan)
    {
        var inlining = new InlineDefinitions();
        inlining.CountUses(plan);
        return inlining._uses.Count == 0 ? plan : inlining.Expand(plan);
    }

    private static bool IsWorthSharing(Plan plan)
    {
        var nodes = plan.NodesWithSubqueries().ToList();
        return !Correlation.Varies(plan) && (nodes.Count > LargestCopied
            || nodes.Exists(node =>
                node is Aggregate or Join or Window or Sample || !node.Expressions.All(e => e.IsDeterministic)));
    }

    private void CountUses(Plan plan)
    {
        StackGuard.Check();
        foreach (var reference in plan.NodesWithSubqueries().OfType<PlanReference>())
        {
            if ((_uses[reference.Definition] = _uses.GetValueOrDefault(reference.Definition) + 1) == 1)
            {
                CountUses(reference.Definition.Plan);
            }
        }
    }

    private Plan Expand(Plan plan) =>
        plan.TransformWithSubqueries(node => node is PlanReference reference ? Expand(reference) : node);

    private Plan Expand(PlanReference reference)
    {
        var original = reference.Definition;
        if (!_expanded.TryGetValue(original, out var known))
        {
            var plan = Expand(original.Plan);
            _expanded[original] = known = (new(original.Name, plan), _uses[original] > 1 && IsWorthSharing(plan));
        }

        var inner = known.Definition.Plan;
        return known.IsShared
            ? reference with { Definition = known.Definition }
            : (_uses[original] == 1 ? inner : inner.WithFreshIds()).Renamed(reference.Columns);
    }
}
