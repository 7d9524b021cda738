using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Subqueries;

/// <summary>
/// The general way to decorrelate, after Neumann and Kemper's "Unnesting Arbitrary Queries". The domain is the distinct
/// values of the outer columns that the inner query reads. It is joined in below the lowest reference, and every node
/// above is made to work on each of its rows apart. The outer plan is computed again for the domain.
/// </summary>
internal sealed class DomainPushDown
{
    private readonly Correlation _correlation;
    private readonly Seq<ColumnRef> _columns;
    private readonly Plan _domain;

    private DomainPushDown(Plan outer, Plan inner)
    {
        _correlation = new(outer);
        _columns = [.. Correlation.FreeColumns(inner).Where(outer.OutputSet.Contains)];
        _domain = Aggregate.Distinct(outer.Only(_columns));
    }

    public static Decorrelated Apply(Plan outer, Plan inner)
    {
        var pushDown = new DomainPushDown(outer, inner);
        var (plan, domain) = pushDown.Push(inner);
        return new(plan, [.. pushDown._columns.Zip(domain, Comparison.NullSafeEqual)]);
    }

    /// <summary>An aggregate's value where its group may be missing, which a null marker shows.</summary>
    public static Expression OrOfNoRows(ColumnRef result, AggregateCall call, ColumnRef marker) =>
        call.OfNoRows() is { Value: not null } empty
            ? CaseWhen.If(new IsNull(marker), empty, result.WithNullable(true))
            : result.WithNullable(true);

    private static Expression Match(Seq<ColumnRef> left, Seq<ColumnRef> right) =>
        Predicates.AllOf(left.Zip(right, Comparison.NullSafeEqual));

    /// <summary>
    /// The plan's rows for every row of the domain. It has the plan's columns, and those of the domain.
    /// </summary>
    private Widened Push(Plan plan)
    {
        StackGuard.Check();
        if (!_correlation.IsIn(plan))
        {
            var domain = _domain.WithFreshIds();
            return new(new Join(JoinType.Inner, plan, domain, Literal.True), domain.Output);
        }

        return plan switch
        {
            Join join => PushJoin(join),
            Union union => PushUnion(union),
            Limit limit => PushLimit(limit),
            Sort sort => Push(sort.Child),
            UnaryPlan node => PushUnary(node, Push(node.Child)),
            _ => throw new FramesException(
                "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED",
                "A recursive query cannot read the columns of a query around it."),
        };
    }

    private Plan Bind(Plan node, Seq<ColumnRef> domain) =>
        node.MapExpressions(expression => expression.TransformUp(part =>
            part is OuterRef(var column) && _columns.IndexOf(column) is >= 0 and var index ? domain[index] : part));

    private Widened PushUnary(UnaryPlan node, Widened input)
    {
        var domain = input.Domain;
        switch (Bind(node with { Child = input.Plan }, domain))
        {
            case Project project:
                return new(project with { Columns = [.. project.Columns, .. domain] }, domain);
            case Window window:
                return new(window with { PartitionBy = [.. domain, .. window.PartitionBy] }, domain);
            case Aggregate aggregate:
                var grouped = aggregate with { Keys = [.. aggregate.Keys, .. domain] };
                return aggregate.Keys.IsEmpty ? WithEmptyGroups(grouped, domain) : new(grouped, domain);
            case Expand expand:
                var fresh = domain.Map(column => column.WithNewId());
                return new(
                    new Expand(
                        expand.Projections.Map<Seq<Expression>>(row => [.. row, .. domain]),
                        [.. expand.Columns, .. fresh],
                        expand.Child),
                    fresh);
            case var other:
                return new(other, domain);
        }
    }

    /// <summary>
    /// An aggregate with no keys has a row even for no input, so every row of the domain must have one.
    /// </summary>
    private Widened WithEmptyGroups(Aggregate grouped, Seq<ColumnRef> groupedDomain)
    {
        var domain = _domain.WithFreshIds();
        var marker = new Alias(Literal.True, "found");
        var results = grouped.Aggregates.Map(alias => alias with { Id = ColumnId.Next() });
        var joined = new Join(
            JoinType.LeftOuter,
            domain,
            (grouped with { Aggregates = results }).With([marker]),
            Match(domain.Output, groupedDomain));
        var values = grouped.Aggregates.Select((alias, i) =>
            OrOfNoRows(results[i].ToColumn(), grouped.Calls[i], marker.ToColumn()).As(alias));
        return new(new Project([.. values, .. domain.Output], joined), domain.Output);
    }

    private Widened PushJoin(Join join)
    {
        // A side whose rows come out by themselves needs the domain, whether or not it reads it.
        var needsRight = _correlation.IsIn(join.Right) || join.Type.PadsLeft();
        var needsLeft = _correlation.IsIn(join.Left) || join.Type is not (JoinType.Inner or JoinType.RightOuter)
            || !needsRight;
        var (left, right) = (needsLeft ? Push(join.Left) : null, needsRight ? Push(join.Right) : null);
        var domain = (join.Type == JoinType.RightOuter ? right : left ?? right)!.Domain;
        var pushed =
            (Join)Bind(join with { Left = left?.Plan ?? join.Left, Right = right?.Plan ?? join.Right }, domain);
        if (left is null || right is null)
        {
            return new(pushed, domain);
        }

        pushed = pushed with { Condition = Predicates.AllOf(Match(left.Domain, right.Domain), pushed.Condition) };
        if (join.Type != JoinType.FullOuter)
        {
            return new(pushed, domain);
        }

        var merged = left.Domain.Zip(right.Domain, (a, b) => new Alias(new Coalesce([a, b]), a.Name)).ToSeq();
        return new(pushed.With(merged), merged.Map(alias => alias.ToColumn()));
    }

    private Widened PushUnion(Union union)
    {
        var domain = _columns.Map(column => column.WithNewId());
        var inputs = union.Inputs.Map(input =>
        {
            var (plan, own) = Push(input);
            return plan.Only([.. input.Output, .. own]);
        });
        return new(new Union(inputs, [.. union.Columns, .. domain]), domain);
    }

    /// <summary>A limit for each row of the domain is a filter on row numbers.</summary>
    private Widened PushLimit(Limit limit)
    {
        if (limit.Child is Project project)
        {
            return Push(project with { Child = limit with { Child = project.Child } });
        }

        var (plan, domain) = Push(limit.Child);
        var call = new WindowCall(
            new AnalyticCall(AnalyticKind.RowNumber, []), IsRange: false, FrameEdge.Unbounded, FrameEdge.CurrentRow);
        var number = new Alias(call, "row_number");
        var numbered = Bind(new Window([number], [.. domain], (limit.Child as Sort)?.Order ?? [], plan), domain);
        Expression[] inRange =
        [
            new Comparison(ComparisonKind.Greater, number.ToColumn(), Literal.Of(int.CreateSaturating(limit.Offset))),
            new Comparison(
                ComparisonKind.LessOrEqual,
                number.ToColumn(),
                Literal.Of(int.CreateSaturating((Int128)limit.Offset + (limit.Count ?? int.MaxValue)))),
        ];
        return new(numbered.Where(inRange), domain);
    }

    private sealed record Widened(Plan Plan, Seq<ColumnRef> Domain);
}
