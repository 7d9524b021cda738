using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar;

namespace Frames.Catalyst.Optimization;

/// <summary>Builds the small nodes that rules wrap around plans, unless they would do nothing.</summary>
internal static class PlanShapes
{
    public static Plan Where(this Plan plan, IEnumerable<Expression> predicates) =>
        Predicates.AllOf(predicates) is not Literal { Value: true } and var condition
            ? new Filter(condition, plan)
            : plan;

    /// <summary>The plan with exactly these columns, in this order.</summary>
    public static Plan Only(this Plan plan, Seq<ColumnRef> columns) =>
        plan.Output == columns ? plan : new Project([.. columns], plan);

    /// <summary>The plan with more columns after its own.</summary>
    public static Plan With(this Plan plan, IEnumerable<NamedExpression> more) =>
        more.ToSeq() is { IsEmpty: false } added ? new Project([.. plan.Output, .. added], plan) : plan;

    /// <summary>The plan's columns, by position, under other ids.</summary>
    public static Plan Renamed(this Plan plan, Seq<ColumnRef> columns) =>
        new Project([.. plan.Output.Zip(columns, (value, column) => value.As(column))], plan);

    public static LocalRelation Emptied(this Plan plan) => new(plan.Output, []);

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
