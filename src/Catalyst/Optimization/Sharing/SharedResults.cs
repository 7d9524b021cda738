using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Sharing;

/// <summary>
/// Optimizes a plan together with the definitions that it shares. Readers are rewritten before what they read, so that
/// a definition computes only the rows and columns that some reader wants. Costs go the other way, since a reader's
/// join order depends on the size of what it reads.
/// </summary>
internal static class SharedResults
{
    public static Plan Optimize(Plan plan, Func<Plan, Plan> rewrite, Func<Plan, Plan> choose)
    {
        var definitions = ReadersFirst(plan);
        List<Plan> parts = [rewrite(plan)];
        List<Seq<int>> keptColumns = [];
        foreach (var definition in definitions)
        {
            var readers = parts.SelectMany(Readers).Where(reader => reader.Reference.Definition == definition).ToList();
            keptColumns.Add([.. readers.SelectMany(reader => reader.Columns).Distinct().Order()]);
            var wanted = Predicates.AnyOf(readers.Select(reader => reader.Condition));
            parts.Add(
                rewrite(new Filter(wanted, definition.Plan).Only(keptColumns[^1].Map(i => definition.Plan.Output[i]))));
        }

        Dictionary<PlanDefinition, (PlanDefinition, Seq<int>)> finished = [];
        for (var i = definitions.Count - 1; i >= 0; i--)
        {
            finished[definitions[i]] = (new(definitions[i].Name, Finish(parts[i + 1])), keptColumns[i]);
        }

        return Finish(parts[0]);

        Plan Finish(Plan part) => choose(finished.Count == 0 ? part : part.TransformWithSubqueries(node =>
            node is PlanReference reference && finished[reference.Definition] is var (definition, kept)
                ? new PlanReference(kept.Map(i => reference.Columns[i]), definition)
                : node));
    }

    private static List<PlanDefinition> ReadersFirst(Plan root)
    {
        List<PlanDefinition> order = [];
        HashSet<PlanDefinition> seen = [];
        Visit(root);
        order.Reverse();
        return order;

        void Visit(Plan plan)
        {
            StackGuard.Check();
            foreach (var reference in plan.NodesWithSubqueries().OfType<PlanReference>()
                .Where(each => seen.Add(each.Definition)))
            {
                Visit(reference.Definition.Plan);
                order.Add(reference.Definition);
            }
        }
    }

    /// <summary>Each use of a definition, with the filter and the projection that stand directly on it.</summary>
    private static IEnumerable<Reader> Readers(Plan plan)
    {
        var parents = new Dictionary<Plan, Plan>(ReferenceEqualityComparer.Instance);
        foreach (var node in plan.NodesWithSubqueries())
        {
            foreach (var child in node.Children)
            {
                parents[child] = node;
            }

            if (node is PlanReference reference)
            {
                var project = parents.GetValueOrDefault(node) as Project;
                var filter = parents.GetValueOrDefault(project ?? node) as Filter;
                var read = project?.Columns.SelectMany(column => column.References) ?? reference.Columns;
                var conjuncts = (filter?.Condition).Conjuncts().Where(c => c.IsCheapAndSafe() && reference.Provides(c));
                var condition = Predicates.AllOf(conjuncts)
                    .Substitute(reference.Columns.MapTo(reference.Definition.Plan.Output));
                yield return new(reference, [.. read.Select(reference.Columns.IndexOf)], condition);
            }
        }
    }

    private sealed record Reader(PlanReference Reference, Seq<int> Columns, Expression Condition);
}
