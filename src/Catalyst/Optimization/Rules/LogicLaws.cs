using Frames.Catalyst.Trees;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Laws that hold in three-valued logic. Each returns its input, the very object, if none applies.</summary>
internal static class LogicLaws
{
    /// <summary>From this many equalities on one value, an OR becomes an IN.</summary>
    private const int LeastInList = 3;

    /// <summary>Simplifies a whole chain of AND or OR at once, so that a long one takes linear time.</summary>
    public static Expression SimplifyChain(Expression chain, Func<Expression, Expression> simplifyOperand)
    {
        StackGuard.Check();
        var isOr = chain is Or;
        var before = isOr ? chain.Disjuncts() : chain.Conjuncts();
        var operands = before.Select(simplifyOperand)
            .SelectMany(operand => isOr ? operand.Disjuncts() : operand.Conjuncts()).ToList();
        if (operands.Contains(Literal.Of(isOr)))
        {
            return Literal.Of(isOr);
        }

        var seen = new HashSet<Expression> { Literal.Of(!isOr) };
        operands.RemoveAll(operand => !seen.Add(operand) && operand.IsDeterministic);
        if (isOr && FactorOut(operands) is { } factored)
        {
            return factored;
        }

        operands = isOr && MergeEqualities(operands) is var merged && merged.Count < operands.Count ? merged : operands;
        return operands.Count > 1 && operands.SequenceEqual(before, ReferenceEqualityComparer.Instance) ? chain
            : isOr ? Predicates.AnyOf(operands)
            : Predicates.AllOf(operands);
    }

    /// <summary>The opposite of a predicate, where that can be said without NOT at the top.</summary>
    public static Expression? Negate(Expression predicate) => predicate switch
    {
        Not(var operand) => operand,
        IsNull(var value) => new IsNotNull(value),
        IsNotNull(var value) => new IsNull(value),
        Comparison comparison when comparison.Kind.Opposite() is { } opposite => comparison with { Kind = opposite },
        Or => Predicates.AllOf(predicate.Disjuncts().Select(operand => Negate(operand) ?? new Not(operand))),
        And => Predicates.AnyOf(predicate.Conjuncts().Select(operand => Negate(operand) ?? new Not(operand))),
        _ => null,
    };

    public static Expression SimplifyCase(CaseWhen branches)
    {
        if (!branches.Conditions.Any(condition => condition is Literal))
        {
            return branches;
        }

        var certain = branches.Conditions.IndexOf(Literal.True);
        var otherwise = certain < 0 ? branches.Else : branches.Results[certain];
        var open = Enumerable.Range(0, certain < 0 ? branches.Conditions.Count : certain)
            .Where(i => branches.Conditions[i] is not Literal).ToSeq();
        return open.IsEmpty
            ? otherwise
            : new CaseWhen(open.Map(i => branches.Conditions[i]), open.Map(i => branches.Results[i]), otherwise);
    }

    public static Expression SimplifyCoalesce(Coalesce candidates) =>
        candidates.Values.Where(value => value is not Literal { Value: null }).ToSeq() switch
        {
            [] => Literal.Null(candidates.Type),
            [var only] => only,
            [Literal first, ..] => first,
            var rest => rest.Count == candidates.Values.Count ? candidates : new Coalesce(rest),
        };

    /// <summary>
    /// (a AND b) OR (a AND c) is a AND (b OR c), which frees join keys and filters that every branch repeats.
    /// </summary>
    private static Expression? FactorOut(List<Expression> disjuncts)
    {
        if (disjuncts.Count < 2 || !disjuncts.Exists(disjunct => disjunct is And))
        {
            return null;
        }

        // Only what cannot fail may move ahead of the conjuncts that guard it.
        var branches = disjuncts.ConvertAll(disjunct => disjunct.Conjuncts());
        var common = branches.Skip(1).Aggregate(
            branches[0].FindAll(ExpressionTraits.IsCheapAndSafe), (shared, branch) => [.. shared.Intersect(branch)]);
        return common.Count == 0
            ? null
            : Predicates.AllOf(
                [.. common, Predicates.AnyOf(branches.Select(branch => Predicates.AllOf(branch.Except(common))))]);
    }

    private static List<Expression> MergeEqualities(List<Expression> disjuncts) =>
    [
        .. disjuncts
            .GroupBy(disjunct => disjunct is Comparison(ComparisonKind.Equal, ColumnRef column, Literal constant)
                && constant.Type == column.Type
                ? column
                : new object())
            .SelectMany(same => same.Count() < LeastInList
                ? same.AsEnumerable()
                : [new In((ColumnRef)same.Key, [.. same.Select(equality => equality.Children[1])])]),
    ];
}
