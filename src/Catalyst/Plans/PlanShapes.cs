namespace Frames.Catalyst.Plans;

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
}
