using System.Runtime.CompilerServices;
using Frames.Core.Serialization;
using Frames.Core.Spilling;

namespace Frames.Core;

/// <summary>
/// Folds the values of each key. These operations spill, but one key's result must fit in memory. They do not shuffle
/// an input that has the partitioner already. A null partition count follows the input, as in Spark.
/// </summary>
public static class Aggregations
{
    /// <summary>The general aggregation, which the others are made of.</summary>
    /// <param name="rdd">The pairs.</param>
    /// <param name="create">Makes a combiner from a key's first value in a partition.</param>
    /// <param name="add">Adds a later value to a combiner, which it may change.</param>
    /// <param name="merge">Merges two combiners, and may change the first.</param>
    /// <param name="partitioner">How the result is partitioned.</param>
    /// <param name="mapSideCombine">
    /// Whether to combine before the shuffle too, which pays if that shrinks the data.
    /// </param>
    public static Rdd<(TKey Key, TCombiner Value)> CombineByKey<TKey, TValue, TCombiner>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        Func<TValue, TCombiner> create,
        Func<TCombiner, TValue, TCombiner> add,
        Func<TCombiner, TCombiner, TCombiner> merge,
        Partitioner<TKey> partitioner,
        bool mapSideCombine = true) =>
        rdd.Combine(new Aggregator<TValue, TCombiner>(create, add, merge), partitioner, mapSideCombine);

    /// <summary>The general aggregation, with combining before the shuffle.</summary>
    public static Rdd<(TKey Key, TCombiner Value)> CombineByKey<TKey, TValue, TCombiner>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        Func<TValue, TCombiner> create,
        Func<TCombiner, TValue, TCombiner> add,
        Func<TCombiner, TCombiner, TCombiner> merge,
        int? partitions = null) => rdd.CombineByKey(create, add, merge, Partitioning.Choose<TKey>(partitions, rdd));

    /// <summary>Merges each key's values with an associative function.</summary>
    public static Rdd<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, Func<TValue, TValue, TValue> reduce, Partitioner<TKey> partitioner) =>
        rdd.Combine(new Aggregator<TValue, TValue>(value => value, reduce, reduce), partitioner, mapSideCombine: true);

    /// <summary>Merges each key's values with an associative function.</summary>
    public static Rdd<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, Func<TValue, TValue, TValue> reduce, int? partitions = null) =>
        rdd.ReduceByKey(reduce, Partitioning.Choose<TKey>(partitions, rdd));

    /// <summary>Folds each key's values into a copy of a neutral zero, which may be used any number of times.</summary>
    public static Rdd<(TKey Key, TResult Value)> AggregateByKey<TKey, TValue, TResult>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        TResult zero,
        Func<TResult, TValue, TResult> add,
        Func<TResult, TResult, TResult> merge,
        Partitioner<TKey> partitioner)
    {
        var newZero = Copier(zero);
        return rdd.Combine(
            new Aggregator<TValue, TResult>(value => add(newZero(), value), add, merge), partitioner, true);
    }

    /// <summary>Folds each key's values into a copy of a neutral zero, which may be used any number of times.</summary>
    public static Rdd<(TKey Key, TResult Value)> AggregateByKey<TKey, TValue, TResult>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        TResult zero,
        Func<TResult, TValue, TResult> add,
        Func<TResult, TResult, TResult> merge,
        int? partitions = null) => rdd.AggregateByKey(zero, add, merge, Partitioning.Choose<TKey>(partitions, rdd));

    /// <summary>Merges each key's values, starting from a neutral zero.</summary>
    public static Rdd<(TKey Key, TValue Value)> FoldByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        TValue zero,
        Func<TValue, TValue, TValue> fold,
        Partitioner<TKey> partitioner) =>
        rdd.AggregateByKey(zero, fold, fold, partitioner);

    /// <summary>Merges each key's values, starting from a neutral zero.</summary>
    public static Rdd<(TKey Key, TValue Value)> FoldByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        TValue zero,
        Func<TValue, TValue, TValue> fold,
        int? partitions = null) =>
        rdd.AggregateByKey(zero, fold, fold, partitions);

    /// <summary>Gathers each key's values, in the order of the input.</summary>
    public static Rdd<(TKey Key, List<TValue> Value)> GroupByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, Partitioner<TKey> partitioner) =>
        rdd.Combine(new Aggregator<TValue, List<TValue>>(value => [value], Append, Concatenate), partitioner, false);

    /// <summary>Gathers each key's values, in the order of the input.</summary>
    public static Rdd<(TKey Key, List<TValue> Value)> GroupByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, int? partitions = null) =>
        rdd.GroupByKey(Partitioning.Choose<TKey>(partitions, rdd));

    /// <summary>Gathers the items by a key that is computed from each.</summary>
    public static Rdd<(TKey Key, List<T> Value)> GroupBy<T, TKey>(
        this Rdd<T> rdd, Func<T, TKey> keyOf, int? partitions = null) =>
        rdd.KeyBy(keyOf).GroupByKey(partitions);

    /// <summary>
    /// A function that makes copies of a value, so that those who change theirs do not disturb the others.
    /// </summary>
    internal static Func<T> Copier<T>(T value)
    {
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>() || value is string or null)
        {
            return () => value;
        }

        var writer = new ByteWriter();
        Serializer<T>.Default.Write(writer, value);
        var bytes = writer.Written.ToArray();
        return () =>
        {
            using var reader = new ByteReader(new MemoryStream(bytes));
            return Serializer<T>.Default.Read(reader);
        };
    }

    internal static List<T> Append<T>(List<T> list, T item)
    {
        list.Add(item);
        return list;
    }

    internal static List<T> Concatenate<T>(List<T> list, List<T> more)
    {
        list.AddRange(more);
        return list;
    }

    private static Rdd<(TKey Key, TCombiner Value)> Combine<TKey, TValue, TCombiner>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        Aggregator<TValue, TCombiner> aggregator,
        Partitioner<TKey> partitioner,
        bool mapSideCombine,
        [CallerMemberName] string name = "") =>
        mapSideCombine && !partitioner.Equals(rdd.Partitioner)
            ? rdd.Derive((_, task, pairs) => aggregator.CombinePartly(pairs, task), name: name + " (map side)")
                .Shuffle(partitioner, isCombined: true)
                .Derive((_, task, pairs) => aggregator.OfCombiners().Combine(pairs, task), partitioner, name)
            : rdd.PartitionBy(partitioner)
                .Derive((_, task, pairs) => aggregator.Combine(pairs, task), partitioner, name);
}
