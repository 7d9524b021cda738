using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Core.Files;
using Frames.Sql.Execution.Rows;

namespace Frames.Sql.Execution.Scans;

/// <summary>Finds the files that a linked plan's rows come from, through subqueries, views and caches.</summary>
internal static class PlanSnapshots
{
    public static List<FileSnapshot> Of(Plan root)
    {
        List<FileSnapshot> snapshots = [];
        HashSet<Plan> seen = new(ReferenceEqualityComparer.Instance);
        for (Stack<Plan> pending = new([root]); pending.TryPop(out var node);)
        {
            if (seen.Add(node))
            {
                snapshots.AddRange(node is Scan { Source: ISnapshotSource source } ? source.Snapshots : []);
                InputsOf(node).ToList().ForEach(pending.Push);
            }
        }

        return snapshots;
    }

    private static IEnumerable<Plan> InputsOf(Plan node) => node switch
    {
        PlanReference use => [use.Definition.Plan],
        OpaqueRelation { Input: { } input } => [input],
        _ => node.Children.Concat(
            node.Expressions.SelectMany(expression => expression.Nodes()).OfType<Subquery>().Select(use => use.Plan)),
    };
}
