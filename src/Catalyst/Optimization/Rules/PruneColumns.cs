using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Removes every column that nothing reads, so that it is neither scanned, computed nor shuffled.</summary>
internal sealed class PruneColumns : Rule
{
    public override Plan Apply(Plan plan) => Prune(plan, [.. plan.Output]).Only(plan.Output);

    /// <summary>A plan with at least the needed columns, in the order that they had.</summary>
    private static Plan Prune(Plan plan, HashSet<ColumnRef> needed)
    {
        StackGuard.Check();
        var kept = Enumerable.Range(0, plan.Output.Count).Where(i => needed.Contains(plan.Output[i])).ToSeq();
        Seq<T> Kept<T>(IReadOnlyList<T> byColumn) => kept.Map(i => byColumn[i]);
        Seq<Alias> Needed(Seq<Alias> aliases) => [.. aliases.Where(alias => needed.Contains(alias.ToColumn()))];

        return plan switch
        {
            Scan scan => new Scan(Kept(scan.Columns), Kept(scan.Ordinals), scan.Source),
            LocalRelation relation when kept.Count < relation.Columns.Count =>
                new LocalRelation(Kept(relation.Columns), relation.Rows.Map(row => Kept(row).ToArray())),
            PlanReference => new Project([.. Kept(plan.Output)], plan),
            Union union =>
                new Union(union.Inputs.Map(input => Exactly(input, Kept(input.Output))), Kept(union.Columns)),
            RecursiveUnion => plan.MapChildren(child => Exactly(child, child.Output)),
            Project project => PruneInputs(project with { Columns = Kept(project.Columns) }, []),
            Aggregate aggregate => PruneInputs(aggregate with { Aggregates = Needed(aggregate.Aggregates) }, []),
            Expand expand =>
                PruneInputs(
                    new Expand(
                        expand.Projections.Map(projection => Kept(projection)), Kept(expand.Columns), expand.Child),
                    []),
            Window window => PruneInputs(window with { Functions = Needed(window.Functions) }, needed),
            Join { Type: JoinType.LeftMark } join when !needed.Contains(join.Marker!) => Prune(join.Left, needed),
            _ => PruneInputs(plan, needed),
        };
    }

    private static Plan Exactly(Plan plan, Seq<ColumnRef> columns) => Prune(plan, [.. columns]).Only(columns);

    private static Plan PruneInputs(Plan node, HashSet<ColumnRef> passedOn)
    {
        HashSet<ColumnRef> needed = [.. passedOn, .. node.Expressions.SelectMany(expression => expression.References)];

        // These copy their input's rows, so a spare column costs them something.
        var copiesRows = node is Join or Sort or Window or Repartition or Limit;
        return node.MapChildren(child =>
            copiesRows ? Exactly(child, [.. child.Output.Where(needed.Contains).Distinct()]) : Prune(child, needed));
    }
}
