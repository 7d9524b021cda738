using System.Linq.Expressions;
using Frames.Sql.Translation;

namespace Frames.Sql;

/// <summary>LINQ's operators that combine two Datasets. Their results come in no set order.</summary>
public static class DatasetJoins
{
    /// <summary>A result for each pair of items with equal keys. A null key matches nothing.</summary>
    public static Dataset<TResult> Join<TOuter, TInner, TKey, TResult>(
        this Dataset<TOuter> outer,
        Dataset<TInner> inner,
        Expression<Func<TOuter, TKey>> outerKeySelector,
        Expression<Func<TInner, TKey>> innerKeySelector,
        Expression<Func<TOuter, TInner, TResult>> resultSelector) =>
        new(TypedJoins.Join(
            outer.Query, inner.Query, outerKeySelector, innerKeySelector, resultSelector, keepsLeft: false));

    /// <summary>
    /// <see cref="Join"/>, and a result with the default inner item for each outer one that has no match.
    /// </summary>
    public static Dataset<TResult> LeftJoin<TOuter, TInner, TKey, TResult>(
        this Dataset<TOuter> outer,
        Dataset<TInner> inner,
        Expression<Func<TOuter, TKey>> outerKeySelector,
        Expression<Func<TInner, TKey>> innerKeySelector,
        Expression<Func<TOuter, TInner?, TResult>> resultSelector) =>
        new(TypedJoins.Join(
            outer.Query, inner.Query, outerKeySelector, innerKeySelector, resultSelector, keepsLeft: true));

    /// <summary>A result for each outer item and all its matches, which are gathered in memory.</summary>
    public static Dataset<TResult> GroupJoin<TOuter, TInner, TKey, TResult>(
        this Dataset<TOuter> outer,
        Dataset<TInner> inner,
        Expression<Func<TOuter, TKey>> outerKeySelector,
        Expression<Func<TInner, TKey>> innerKeySelector,
        Expression<Func<TOuter, IEnumerable<TInner>, TResult>> resultSelector) =>
        new(TypedJoins.GroupJoin(outer.Query, inner.Query, outerKeySelector, innerKeySelector, resultSelector));

    /// <summary>A result for each item and each of another Dataset, as a second <c>from</c> asks for.</summary>
    public static Dataset<TResult> SelectMany<T, TOther, TResult>(
        this Dataset<T> source,
        Expression<Func<T, Dataset<TOther>>> otherSelector,
        Expression<Func<T, TOther, TResult>> resultSelector) =>
        new(TypedJoins.SelectManyRows(source.Query, otherSelector, resultSelector));

    /// <summary>The items of both.</summary>
    public static Dataset<T> Concat<T>(this Dataset<T> first, Dataset<T> second) =>
        Combine(first, second, DataFrameJoins.Union);

    /// <summary>
    /// The different items of both. As in LINQ, and unlike on a DataFrame, equal items are kept once.
    /// </summary>
    public static Dataset<T> Union<T>(this Dataset<T> first, Dataset<T> second) => first.Concat(second).Distinct();

    /// <summary>The different items that both have.</summary>
    public static Dataset<T> Intersect<T>(this Dataset<T> first, Dataset<T> second) =>
        Combine(first, second, DataFrameJoins.Intersect);

    /// <summary>The different items that only the first has.</summary>
    public static Dataset<T> Except<T>(this Dataset<T> first, Dataset<T> second) =>
        Combine(first, second, DataFrameJoins.Except);

    private static Dataset<T> Combine<T>(
        Dataset<T> first, Dataset<T> second, Func<DataFrame, DataFrame, DataFrame> combine)
    {
        var (left, right) = (first.Query.Encoded(), second.Query.Encoded());
        var zone = SessionClocks.ZoneOf([.. first.Query.Shape.Terms, .. second.Query.Shape.Terms]);
        if (left.IsFlat && right.IsFlat)
        {
            var rows = combine(left.Frame, right.Frame).As<T>().Query;
            return new(rows with { Shape = rows.Shape.Map(term => term with { ClockZone = zone }) });
        }

        var frame = combine(Whole(first.Query.Ungrouped()), Whole(second.Query.Ungrouped()));
        return new(new(frame, new Term(typeof(T), frame.Query.Columns[0], default(T) is null) { ClockZone = zone }));

        static DataFrame Whole(TypedQuery rows) =>
            rows.Frame.Select(new Column(rows.Shape.AsTerm().Syntax).As("value"));
    }
}
