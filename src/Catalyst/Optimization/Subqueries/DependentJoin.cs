using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Optimization.Subqueries;

/// <summary>
/// Joins an outer plan with an inner query that may read its rows, in each of the ways that SQL can ask for.
/// </summary>
internal sealed class DependentJoin(Plan outer, Plan inner)
{
    private readonly Correlation _correlation = new(outer);

    public static Expression AllEqual(Seq<Expression> values, Seq<ColumnRef> row) =>
        Predicates.AllOf(values.Zip(row, Comparison.Equal));

    /// <summary>The outer rows that have, or lack, an inner row that meets a condition.</summary>
    public Plan Filter(JoinType type, Func<Seq<ColumnRef>, Expression> condition) =>
        Join(type, condition(inner.Output));

    /// <summary>NOT IN drops a row unless every comparison is false.</summary>
    public Plan NotIn(Seq<Expression> values) => IsSimpleIn(values)
        ? Join(JoinType.LeftAnti, AllEqual(values, inner.Output)) with { IsNullAware = true }
        : Join(JoinType.LeftAnti, NoneDiffers(values, inner.Output));

    /// <summary>
    /// The outer rows, and an expression that says whether each has an inner row that meets a condition.
    /// </summary>
    public (Plan Plan, Expression Value) Mark(Func<Seq<ColumnRef>, Expression> condition, bool isNullAware = false)
    {
        var marker = new ColumnRef("exists", DataTypes.Boolean, isNullAware);
        return (
            Join(JoinType.LeftMark, condition(inner.Output)) with { Marker = marker, IsNullAware = isNullAware },
            marker);
    }

    /// <summary>IN is true with an equal row, else unknown with a row that might be equal, else false.</summary>
    public (Plan Plan, Expression Value) In(Seq<Expression> values)
    {
        var (marked, isEqual) = Mark(row => AllEqual(values, row), IsSimpleIn(values));
        if (IsSimpleIn(values))
        {
            return (marked, isEqual);
        }

        var (both, mayBeEqual) = new DependentJoin(marked, inner.WithFreshIds()).Mark(row => NoneDiffers(values, row));
        return (
            both,
            new CaseWhen([isEqual, mayBeEqual], [Literal.True, Literal.Null(DataTypes.Boolean)], Literal.False));
    }

    public (Plan Plan, Expression Value) Scalar()
    {
        var (plan, exists) = TrySingleRow(inner) ?? (Join(JoinType.LeftSingle, Literal.True), Literal.True);
        return (plan, OnlyIf(exists, inner.Output[0].WithNullable(true)));
    }

    public Plan Lateral(JoinType type, Expression condition) =>
        type == JoinType.Inner && TrySingleRow(inner) is var (plan, exists)
            ? plan.Where([exists, condition])
            : Join(type, condition);

    private static Expression NoneDiffers(Seq<Expression> values, Seq<ColumnRef> row) =>
        Predicates.AllOf(values.Zip(row, (value, column) =>
            Predicates.AnyOf(Comparison.Equal(value, column), new IsNull(value), new IsNull(column))));

    /// <summary>
    /// Whether the null-aware join serves: one value, and an inner query that is the same for every row.
    /// </summary>
    private bool IsSimpleIn(Seq<Expression> values) =>
        values is [{ IsDeterministic: true } value] && !value.Contains(part => part is OuterRef)
            && !Correlation.FreeColumns(inner).Any();

    private Join Join(JoinType type, Expression condition)
    {
        // EXISTS needs no more than one row, so a limit changes nothing.
        var query =
            type.IsExistence() && condition is Literal && inner is Limit(> 0, 0, var unlimited) ? unlimited : inner;
        var (right, conditions) = new PredicatePullUp(_correlation).TryPull(query)
            ?? DomainPushDown.Apply(outer, query);
        return new(
            type, outer, right, Predicates.AllOf([.. conditions.Select(_correlation.Bind), .. condition.Conjuncts()]));
    }

    /// <summary>
    /// A query of projections and filters over one row, which is a bare SELECT or an aggregate with no keys, can be
    /// computed beside the outer row. This gives the outer plan with the query's columns, and when they count.
    /// </summary>
    private (Plan Plan, Expression Exists)? TrySingleRow(Plan query)
    {
        switch (query)
        {
            case LocalRelation { Columns.IsEmpty: true, Rows.Count: 1 }:
                return (outer, Literal.True);
            case Project project when TrySingleRow(project.Child) is var (plan, exists):
                return (
                    plan.With(project.Columns.OfType<Alias>()
                        .Select(alias => OnlyIf(exists, _correlation.Bind(alias.Child)).As(alias))),
                    exists);
            case Filter filter when TrySingleRow(filter.Child) is var (plan, exists):
                return (plan, Predicates.AllOf([.. exists.Conjuncts(), _correlation.Bind(filter.Condition)]));
            case Aggregate { Keys.IsEmpty: true } aggregate:
                var results = aggregate.Aggregates.Map(alias => alias with { Id = ColumnId.Next() });
                if (new PredicatePullUp(_correlation)
                    .TryPullThrough(aggregate with { Aggregates = results }) is not var (grouped, conditions))
                {
                    return null;
                }

                var marker = new Alias(Literal.True, "found");
                var joined = new Join(
                    JoinType.LeftOuter,
                    outer,
                    grouped.With([marker]),
                    Predicates.AllOf(conditions.Select(_correlation.Bind)));
                var values = aggregate.Aggregates.Select((alias, i) =>
                    DomainPushDown.OrOfNoRows(results[i].ToColumn(), aggregate.Calls[i], marker.ToColumn()).As(alias));
                return (joined.With(values), Literal.True);
            default:
                return null;
        }
    }

    private static Expression OnlyIf(Expression condition, Expression value) =>
        condition is Literal { Value: true } ? value : CaseWhen.If(condition, value, Literal.Null(value.Type));
}
