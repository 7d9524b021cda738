using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Subqueries;

/// <summary>
/// Turns subqueries and lateral joins into ordinary joins, innermost first. Only scalar subqueries that depend on
/// nothing outside remain; each of those runs once, before the query.
/// </summary>
internal sealed class RewriteSubqueries : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node => node switch
    {
        LateralJoin lateral => Apply(RewriteLateral(lateral)),
        _ when !node.Expressions.Any(NeedsJoin) => node,
        Filter filter => RewriteFilter(filter),
        Join { Type: JoinType.Inner } join =>
            RewriteFilter(new(join.Condition, join with { Condition = Literal.True })),
        _ => RewriteValues(node),
    });

    private static bool NeedsJoin(Expression expression) => expression.Contains(part =>
        part is Subquery subquery && (subquery is not ScalarSubquery || Correlation.Varies(subquery.Plan)));

    private static Plan RewriteLateral(LateralJoin lateral) =>
        new DependentJoin(lateral.Left, lateral.Right).Lateral(lateral.Type, lateral.Condition).Only(lateral.Output);

    /// <summary>
    /// A subquery that is a conjunct by itself becomes a semi or anti join. Plain conjuncts go first.
    /// </summary>
    private Plan RewriteFilter(Filter filter)
    {
        var conjuncts = filter.Condition.Conjuncts().ToLookup(NeedsJoin);
        var plan = filter.Child.Where(conjuncts[false]);
        foreach (var conjunct in conjuncts[true])
        {
            var (test, isNegated) = conjunct is Not(var operand) ? (operand, true) : (conjunct, false);
            plan = test switch
            {
                Exists exists when Correlation.Varies(exists.Plan) =>
                    Over(plan, exists).Filter(isNegated ? JoinType.LeftAnti : JoinType.LeftSemi, _ => Literal.True),
                InSubquery @in when !@in.Values.Any(NeedsJoin) => isNegated
                    ? Over(plan, @in).NotIn(@in.Values)
                    : Over(plan, @in).Filter(JoinType.LeftSemi, row => DependentJoin.AllEqual(@in.Values, row)),
                _ => RewriteValues(new Filter(conjunct, plan)),
            };
        }

        return plan.Only(filter.Output);
    }

    /// <summary>Each subquery becomes a column of the input whose columns it reads.</summary>
    private Plan RewriteValues(Plan node)
    {
        var inputs = node.Children.Span.ToArray();
        Dictionary<Expression, Expression> values = new(ReferenceEqualityComparer.Instance);
        var rewritten = node.MapExpressions(expression => expression.TransformUp(part =>
            part is not Subquery subquery || (part is ScalarSubquery && !NeedsJoin(part)) ? part
            : values.TryGetValue(part, out var known) ? known
            : values[part] = Attach(subquery, inputs)));
        return rewritten.WithChildren([.. inputs]).Only(node.Output);
    }

    private Expression Attach(Subquery subquery, Plan[] inputs)
    {
        if (subquery is Exists && !Correlation.Varies(subquery.Plan))
        {
            return new IsNotNull(
                new ScalarSubquery(new Project([new Alias(Literal.True, "exists")], new Limit(1, 0, subquery.Plan))));
        }

        var read = Correlation.FreeColumns(subquery.Plan).Concat(subquery.References).ToList();
        var sides = Enumerable.Range(0, inputs.Length).Where(i => inputs[i].OutputSet.Overlaps(read)).ToList();
        if (sides.Count > 1)
        {
            throw new FramesException(
                "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION",
                "In the condition of an outer, semi or anti join, a subquery may read the columns of one side only.");
        }

        ref var input = ref inputs[sides.FirstOrDefault()];
        var join = Over(input, subquery);
        (input, var value) = subquery switch
        {
            InSubquery @in => join.In(@in.Values),
            Exists => join.Mark(_ => Literal.True),
            _ => join.Scalar(),
        };
        return value;
    }

    /// <summary>One subquery may stand in several places, so each gets a copy.</summary>
    private DependentJoin Over(Plan input, Subquery subquery) => new(input, Apply(subquery.Plan.WithFreshIds()));
}
