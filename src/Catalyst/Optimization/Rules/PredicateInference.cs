using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// What follows from predicates that are true. Whatever is inferred cannot fail, so it may run on any row.
/// </summary>
internal static class PredicateInference
{
    /// <summary>From <c>a = b</c> and <c>a &lt; 5</c> follows <c>b &lt; 5</c>.</summary>
    public static List<Expression> AcrossEqualities(List<Expression> equalities, List<Expression> facts)
    {
        var equal = new EqualColumns(equalities);
        return
        [
            .. from fact in facts
               where fact.IsCheapAndSafe()
               let columns = fact.References.Distinct().Take(2).ToList()
               where columns.Count == 1
               from other in equal.To(columns[0])
               where !other.Equals(columns[0])
               select fact.Substitute(new Dictionary<ColumnId, Expression> { [columns[0].Id] = other }),
        ];
    }

    /// <summary>
    /// The part of a predicate that one input can check: <c>(a AND x) OR (b AND y)</c> implies <c>a OR b</c>.
    /// </summary>
    public static Expression? Restrict(Expression predicate, Func<Expression, bool> canCheck)
    {
        if (predicate is not (And or Or))
        {
            return predicate.IsCheapAndSafe() && canCheck(predicate) ? predicate : null;
        }

        var operands = predicate is And ? predicate.Conjuncts() : predicate.Disjuncts();
        var parts = operands.Select(operand => Restrict(operand, canCheck)).OfType<Expression>().ToList();
        return predicate is Or ? (parts.Count == operands.Count ? Predicates.AnyOf(parts) : null)
            : parts.Count > 0 ? Predicates.AllOf(parts)
            : null;
    }

    /// <summary>Whether a predicate cannot be true while all of some columns are null.</summary>
    public static bool RejectsNulls(Expression predicate, IReadOnlySet<ColumnRef> columns) => predicate switch
    {
        And => predicate.Conjuncts().Exists(part => RejectsNulls(part, columns)),
        Or => predicate.Disjuncts().TrueForAll(part => RejectsNulls(part, columns)),
        IsNotNull(var value) => IsNullWith(value, columns),
        _ => IsNullWith(predicate, columns),
    };

    private static bool IsNullWith(Expression value, IReadOnlySet<ColumnRef> columns) => value switch
    {
        ColumnRef column => columns.Contains(column),
        In(var tested, _) => IsNullWith(tested, columns),
        Not or Comparison { Kind: not ComparisonKind.NullSafeEqual } or Call { Function.PropagatesNulls: true } =>
            value.Children.Any(child => IsNullWith(child, columns)),
        _ => false,
    };
}
