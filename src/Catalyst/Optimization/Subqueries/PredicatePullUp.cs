using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Subqueries;

/// <summary>An inner query that no longer depends on the outer row, and the condition that joins the two.</summary>
internal sealed record Decorrelated(Plan Plan, List<Expression> Conditions);

/// <summary>
/// The cheap way to decorrelate, which serves most queries: the predicates that mention the outer row move up and out,
/// to become the join's condition. It gives null where they cannot.
/// </summary>
internal sealed class PredicatePullUp(Correlation correlation)
{
    public Decorrelated? TryPull(Plan plan)
    {
        StackGuard.Check();
        return plan switch
        {
            _ when !correlation.IsIn(plan) => new(plan, []),
            Filter filter when filter.Condition.IsDeterministic && TryPull(filter.Child) is var (child, pulled) =>
                Split(filter.Condition, child, pulled),
            Join { Type: JoinType.Inner } join when join.Condition.IsDeterministic
                && TryPull(join.Left) is var (left, fromLeft) && TryPull(join.Right) is var (right, fromRight) =>
                Split(
                    join.Condition,
                    join with { Left = left, Right = right, Condition = Literal.True },
                    [.. fromLeft, .. fromRight]),
            _ when correlation.IsInNode(plan) => null,
            Project project when TryPull(project.Child) is var (child, pulled) => new(
                new Project(
                    [.. project.Columns,
                        .. pulled.SelectMany(predicate => predicate.References).Except(project.Output)],
                    child), pulled),
            Sort sort => TryPull(sort.Child),
            Aggregate { Keys.IsEmpty: false } aggregate => TryPullThrough(aggregate),
            Join join when !join.Type.PadsLeft() && !correlation.IsIn(join.Right)
                && TryPull(join.Left) is var (left, pulled) =>
                new(join with { Left = left }, pulled),
            _ => null,
        };
    }

    /// <summary>
    /// An equality with the outer row picks one group of its inner value, so that value becomes a key.
    /// </summary>
    public Decorrelated? TryPullThrough(Aggregate aggregate)
    {
        if (correlation.IsInNode(aggregate) || TryPull(aggregate.Child) is not var (child, pulled))
        {
            return null;
        }

        List<NamedExpression> keys = [.. aggregate.Keys];
        List<Expression> conditions = [];
        foreach (var predicate in pulled)
        {
            if (!predicate.References.Any())
            {
                conditions.Add(predicate);
                continue;
            }

            if (predicate
                is not Comparison(ComparisonKind.Equal or ComparisonKind.NullSafeEqual, var a, var b) equality)
            {
                return null;
            }

            var (inner, outer) = a.References.Any() ? (a, b) : (b, a);
            if (correlation.IsIn(inner) || outer.References.Any())
            {
                return null;
            }

            var key = new Alias(inner, "key");
            keys.Add(key);
            conditions.Add(equality with { Left = outer, Right = key.ToColumn() });
        }

        return new(new Aggregate([.. keys], aggregate.Aggregates, child), conditions);
    }

    private Decorrelated Split(Expression condition, Plan child, List<Expression> pulled)
    {
        var conjuncts = condition.Conjuncts().ToLookup(correlation.IsIn);
        return new(child.Where(conjuncts[false]), [.. pulled, .. conjuncts[true]]);
    }
}
