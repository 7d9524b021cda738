namespace Frames.Core;

/// <summary>Transformations that work within each partition, and so need no shuffle.</summary>
public static class Transformations
{
    /// <summary>Applies a function to each item.</summary>
    public static Rdd<TResult> Map<T, TResult>(this Rdd<T> rdd, Func<T, TResult> map) =>
        rdd.Derive((_, _, items) => items.Select(map));

    /// <summary>Keeps the items for which a condition holds.</summary>
    public static Rdd<T> Filter<T>(this Rdd<T> rdd, Func<T, bool> condition) =>
        rdd.Derive((_, _, items) => items.Where(condition), rdd.Partitioner);

    /// <summary>Replaces each item with any number of items.</summary>
    public static Rdd<TResult> FlatMap<T, TResult>(this Rdd<T> rdd, Func<T, IEnumerable<TResult>> map) =>
        rdd.Derive((_, _, items) => items.SelectMany(map));

    /// <summary>Transforms each partition as a whole.</summary>
    /// <param name="rdd">The input.</param>
    /// <param name="map">Gets the items, which it may go through once.</param>
    /// <param name="preservesPartitioning">Whether the items are pairs whose keys the function leaves alone.</param>
    public static Rdd<TResult> MapPartitions<T, TResult>(
        this Rdd<T> rdd, Func<IEnumerable<T>, IEnumerable<TResult>> map, bool preservesPartitioning = false) =>
        rdd.Derive((_, _, items) => map(items), preservesPartitioning ? rdd.Partitioner : null);

    /// <summary>Like <see cref="MapPartitions"/>, but the function also gets the partition's index.</summary>
    public static Rdd<TResult> MapPartitionsWithIndex<T, TResult>(
        this Rdd<T> rdd, Func<int, IEnumerable<T>, IEnumerable<TResult>> map, bool preservesPartitioning = false) =>
        rdd.Derive((partition, _, items) => map(partition, items), preservesPartitioning ? rdd.Partitioner : null);

    /// <summary>Turns each partition into one array.</summary>
    public static Rdd<T[]> Glom<T>(this Rdd<T> rdd) => rdd.Derive<T, T[]>((_, _, items) => [[.. items]]);

    /// <summary>Pairs each item with a key that is computed from it.</summary>
    public static Rdd<(TKey Key, T Value)> KeyBy<T, TKey>(this Rdd<T> rdd, Func<T, TKey> keyOf) =>
        rdd.Derive((_, _, items) => items.Select(item => (keyOf(item), item)));

    /// <summary>The key of each pair.</summary>
    public static Rdd<TKey> Keys<TKey, TValue>(this Rdd<(TKey Key, TValue Value)> rdd) =>
        rdd.Derive((_, _, pairs) => pairs.Select(pair => pair.Key));

    /// <summary>The value of each pair.</summary>
    public static Rdd<TValue> Values<TKey, TValue>(this Rdd<(TKey Key, TValue Value)> rdd) =>
        rdd.Derive((_, _, pairs) => pairs.Select(pair => pair.Value));

    /// <summary>Applies a function to each value. The partitioner is kept.</summary>
    public static Rdd<(TKey Key, TResult Value)> MapValues<TKey, TValue, TResult>(
        this Rdd<(TKey Key, TValue Value)> rdd, Func<TValue, TResult> map) =>
        rdd.Derive((_, _, pairs) => pairs.Select(pair => (pair.Key, map(pair.Value))), rdd.Partitioner);

    /// <summary>Replaces each value with any number of values, each with its key. The partitioner is kept.</summary>
    public static Rdd<(TKey Key, TResult Value)> FlatMapValues<TKey, TValue, TResult>(
        this Rdd<(TKey Key, TValue Value)> rdd, Func<TValue, IEnumerable<TResult>> map) =>
        rdd.Derive(
            (_, _, pairs) => pairs.SelectMany(pair => map(pair.Value), (pair, value) => (pair.Key, value)),
            rdd.Partitioner);
}
