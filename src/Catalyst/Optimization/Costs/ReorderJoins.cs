using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Costs;

/// <summary>
/// Chooses the order of joins that handles the fewest rows. It tries every bushy order without cross products for up
/// to ten inputs. For more, or where a cross product cannot be avoided, it keeps making the join that looks best.
/// </summary>
internal sealed class ReorderJoins : Rule
{
    private const int MostExhaustive = 10;

    // The cost of a row, against that of one output row.
    private const double BuildCost = 1;
    private const double BuildCostPerByte = 1.0 / 24;
    private const double ProbeCost = 0.2;

    public override Plan Apply(Plan plan) => Reorder(plan, new());

    private static Plan Reorder(Plan plan, Estimator estimator)
    {
        if (plan is not Join join || !IsMovable(join))
        {
            return plan.MapChildren(child => Reorder(child, estimator));
        }

        var parts = new Parts();
        parts.Collect(plan);
        if (parts.Inputs.Count is < 3 or > JoinGraph.MostInputs)
        {
            return plan.MapChildren(child => Reorder(child, estimator));
        }

        var inputs = parts.Inputs.ConvertAll(input => (Reorder(input.Plan, estimator), input.Attachment));
        var graph = new JoinGraph(inputs, parts.Predicates, estimator);
        var best = (graph.Count <= MostExhaustive ? Exhaustive(graph) : null) ?? Greedy(graph);
        return new Project(plan.Output.Map(column => parts.Original(column).As(column)), Build(best, graph));
    }

    private static bool IsMovable(Join join) =>
        join is
        {
            Type: not (JoinType.RightOuter or JoinType.FullOuter or JoinType.LeftSingle),
            Condition.IsDeterministic: true
        } && join.Hint == default;

    private static Tree Combine(Tree left, Tree right, JoinGraph graph)
    {
        var (a, b) = (graph.Rows(left.Set), graph.Rows(right.Set));
        var own = graph.Rows(left.Set | right.Set)
            + Math.Min(Building(a, left.Set) + (ProbeCost * b), Building(b, right.Set) + (ProbeCost * a));
        return new(left.Set | right.Set, left.Cost + right.Cost + own, left, right);

        double Building(double rows, ulong set) => rows * (BuildCost + (BuildCostPerByte * graph.RowBytes(set)));
    }

    private static Tree? Exhaustive(JoinGraph graph)
    {
        var best = new Tree?[1 << graph.Count];
        for (var set = 1u; set < best.Length; set++)
        {
            best[set] = uint.IsPow2(set) ? new(set, 0) : null;
            for (var part = (set - 1) & set; part != 0; part = (part - 1) & set)
            {
                if (best[set ^ part] is { } left && best[part] is { } right && graph.CanJoin(left.Set, right.Set)
                    && graph.AreLinked(left.Set, right.Set)
                    && Combine(left, right, graph) is var tree && !(tree.Cost >= best[set]?.Cost))
                {
                    best[set] = tree;
                }
            }
        }

        return best[^1];
    }

    /// <summary>Takes the join that leaves the fewest rows, among those with keys if there are any.</summary>
    private static Tree Greedy(JoinGraph graph)
    {
        var trees = Enumerable.Range(0, graph.Count).Select(i => new Tree(1UL << i, 0)).ToList();
        while (trees.Count > 1)
        {
            var (left, right) = trees.SelectMany(a =>
                trees.Where(b => a.Set != b.Set && graph.CanJoin(a.Set, b.Set)).Select(b => (a, b)))
                .GroupBy(pair => graph.AreLinked(pair.a.Set, pair.b.Set))
                .MaxBy(pairs => pairs.Key)!
                .MinBy(pair => graph.Rows(pair.a.Set | pair.b.Set));
            trees.RemoveAll(tree => tree.Set == right.Set);
            trees[trees.FindIndex(tree => tree.Set == left.Set)] = Combine(left, right, graph);
        }

        return trees[0];
    }

    private static Plan Build(Tree tree, JoinGraph graph) => tree is { Left: { } left, Right: { } right }
        ? graph.Join(left.Set, Build(left, graph), right.Set, Build(right, graph))
        : graph.Leaf((int)ulong.Log2(tree.Set));

    /// <summary>
    /// A tree of joins, taken apart. It looks through projections that only choose and rename columns.
    /// </summary>
    private sealed class Parts
    {
        private readonly Dictionary<ColumnId, Expression> _originals = [];

        public List<(Plan Plan, Join? Attachment)> Inputs { get; } = [];

        public List<Expression> Predicates { get; } = [];

        /// <summary>An expression in terms of the inputs' own columns.</summary>
        public Expression Original(Expression expression) => expression.Substitute(_originals);

        public void Collect(Plan plan)
        {
            StackGuard.Check();
            switch (plan)
            {
                case Join { Type: JoinType.Inner } join when IsMovable(join):
                    Collect(join.Left);
                    Collect(join.Right);
                    Predicates.AddRange(Original(join.Condition).Conjuncts());
                    break;
                case Join join when IsMovable(join):
                    Collect(join.Left);
                    Inputs.Add((join.Right, join with { Condition = Original(join.Condition) }));
                    break;
                case Project(var columns, Join or Project) project when columns.All(c => c.Unaliased() is ColumnRef):
                    Collect(project.Child);
                    foreach (var alias in columns.OfType<Alias>())
                    {
                        _originals[alias.Id] = Original(alias.Child);
                    }

                    break;
                default:
                    Inputs.Add((plan, null));
                    break;
            }
        }
    }

    private sealed record Tree(ulong Set, double Cost, Tree? Left = null, Tree? Right = null);
}
