namespace Frames.Catalyst.Plans;

/// <summary>Walks a plan together with the plans of its subqueries, which are not its children.</summary>
internal static class PlanWalks
{
    /// <summary>Whether a plan reads the last round of a recursion that is outside it.</summary>
    public static bool ReadsOpenRecursion(this Plan plan)
    {
        var nodes = plan.NodesWithSubqueries().ToList();
        var read = nodes.OfType<RecursionInput>().Select(input => input.Recursion);
        return read.Except(nodes.OfType<RecursiveUnion>().Select(union => union.Recursion)).Any();
    }

    /// <summary>All expressions of all nodes, and all their parts.</summary>
    public static IEnumerable<Expression> AllExpressions(this Plan plan) =>
        plan.Nodes().SelectMany(node => node.Expressions).SelectMany(expression => expression.Nodes());

    /// <summary>All nodes, with those of subqueries.</summary>
    public static IEnumerable<Plan> NodesWithSubqueries(this Plan plan) =>
        plan.Nodes().Concat(plan.AllExpressions().OfType<Subquery>()
            .SelectMany(subquery => subquery.Plan.NodesWithSubqueries()));

    /// <summary>Applies a rule bottom up to every node, those of subqueries too.</summary>
    public static Plan TransformWithSubqueries(this Plan plan, Func<Plan, Plan> rule)
    {
        var done = new Dictionary<Plan, Plan>(ReferenceEqualityComparer.Instance);
        return Visit(plan);

        Plan Visit(Plan root) => done.TryGetValue(root, out var known) ? known : done[root] =
            root.TransformUp(node => rule(node.MapExpressions(expression => expression.TransformUp(Enter))));

        Expression Enter(Expression expression) =>
            expression is Subquery subquery && Visit(subquery.Plan) is var inner
                && !ReferenceEquals(inner, subquery.Plan)
                ? subquery with { Plan = inner }
                : expression;
    }
}
