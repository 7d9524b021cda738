using Frames.Catalyst.Casts;
using Frames.Catalyst.Plans;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization;

/// <summary>An equality between a value of a join's left side and one of its right, both stored alike.</summary>
internal sealed record JoinKey(Expression Left, Expression Right, bool IsNullSafe);

/// <summary>An inequality between a value of a join's left side and one of its right.</summary>
internal sealed record JoinBound(Expression Left, ComparisonKind Kind, Expression Right);

internal static class JoinKeys
{
    /// <summary>Takes a join's condition apart into what a hash table can match, and the rest.</summary>
    public static (Seq<JoinKey> Keys, Expression Residual) Split(Join join)
    {
        var parts = join.Condition.Conjuncts().ConvertAll(conjunct => (Conjunct: conjunct, Key: AsKey(conjunct, join)));
        return (
            [.. parts.Select(part => part.Key).OfType<JoinKey>()],
            Predicates.AllOf(parts.Where(part => part.Key is null).Select(part => part.Conjunct)));
    }

    /// <summary>Takes a condition apart into up to two inequalities that sorting can match, and the rest.</summary>
    public static (Seq<JoinBound> Bounds, Expression Residual) SplitBounds(Join join)
    {
        var conjuncts = join.Condition.Conjuncts();
        var found = conjuncts.Select(conjunct => (Conjunct: conjunct, Bound: AsBound(conjunct, join)!))
            .Where(part => part.Bound is not null && part.Conjunct.Children.All(NeedsNoGuard)).ToList();

        // The two ends of one range leave the fewest pairs.
        var chosen = found.GroupBy(part => part.Bound.Left).Concat(found.GroupBy(part => part.Bound.Right))
            .Select(same =>
                same.DistinctBy(part => part.Bound.Kind is ComparisonKind.Less or ComparisonKind.LessOrEqual))
            .FirstOrDefault(ends => ends.Count() == 2, found.Take(2)).ToSeq();
        return (chosen.Map(part => part.Bound), Predicates.AllOf(conjuncts.Except(chosen.Map(part => part.Conjunct))));

        // A bound is computed for every row, even one that an earlier conjunct would have kept from failing.
        bool NeedsNoGuard(Expression value) => value is ColumnRef or Literal
            || (conjuncts[0] is Comparison first && first.Children.Contains(value))
            || (value is Call call && IsTame(call) && call.Arguments.All(NeedsNoGuard));
    }

    /// <summary>Whether it can fail only at the very end of its type's range.</summary>
    private static bool IsTame(Call call) => call.Function.Name == ScalarFunction.CastName
        ? CastRules.CanUpCast(call.Arguments[0].Type, call.Type)
        : call.Function.Name is "+" or "-" or "date_add" or "date_sub" or "coalesce" or "least" or "greatest";

    private static JoinBound? AsBound(Expression conjunct, Join join)
    {
        bool Reads(Expression value, Plan side) => side.Provides(value) && value.References.Any();
        return conjunct is not Comparison(var kind, var a, var b) || !conjunct.IsDeterministic
            || kind is ComparisonKind.Equal or ComparisonKind.NotEqual or ComparisonKind.NullSafeEqual ? null
            : Reads(a, join.Left) && Reads(b, join.Right) ? new(a, kind, b)
            : Reads(b, join.Left) && Reads(a, join.Right) ? new(b, kind.Mirror(), a)
            : null;
    }

    private static JoinKey? AsKey(Expression conjunct, Join join)
    {
        if (conjunct is not Comparison(ComparisonKind.Equal or ComparisonKind.NullSafeEqual, var a, var b) equality
            || !conjunct.IsDeterministic)
        {
            return null;
        }

        (a, b) = (StoredLike(a, b), StoredLike(b, a));
        var isNullSafe = equality.Kind == ComparisonKind.NullSafeEqual;
        return Reads(a, join.Left) && Reads(b, join.Right) ? new(a, b, isNullSafe)
            : Reads(b, join.Left) && Reads(a, join.Right) ? new(b, a, isNullSafe)
            : null;

        bool Reads(Expression value, Plan side) => side.Provides(value) && (join.IsNullAware || value.References.Any());
    }

    /// <summary>A narrow decimal that meets a wide one is declared wide too. Its slots stay as they are.</summary>
    private static Expression StoredLike(Expression value, Expression other) =>
        value.Type is DecimalType { Physical: PhysicalType.Int64 } && other.Type.Physical == PhysicalType.Int128
            ? new Call(
                new(ScalarFunction.CastName, other.Type, () => call => call[0].WithType(call.ResultType)), [value])
            : value;
}
