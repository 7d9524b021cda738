using Frames.Core.Rdds;
using Frames.Core.Spilling;

namespace Frames.Core;

/// <summary>
/// Matches the pairs of two RDDs by key. An input that has the partitioner already is not shuffled. These operations
/// spill, but the values of one key must fit in memory. A null partition count follows the inputs, as in Spark.
/// </summary>
public static class Joins
{
    /// <summary>For each key of either RDD, its values on both sides.</summary>
    public static Rdd<(TKey Key, (List<TLeft> Left, List<TRight> Right) Value)> Cogroup<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, Partitioner<TKey> partitioner)
    {
        var (lefts, rights) = (left.PartitionBy(partitioner), right.PartitionBy(partitioner));
        var aggregator =
            new Aggregator<(bool IsLeft, TLeft Left, TRight Right), (List<TLeft> Left, List<TRight> Right)>(
                value => Add(([], []), value),
                Add,
                (a, b) => (Aggregations.Concatenate(a.Left, b.Left), Aggregations.Concatenate(a.Right, b.Right)));
        return new GeneratedRdd<(TKey, (List<TLeft>, List<TRight>))>(
            left.Context,
            partitioner.PartitionCount,
            (partition, task) => aggregator.Combine(
                lefts.Iterate(partition, task).Select(pair => (pair.Key, (true, pair.Value, default(TRight)!)))
                    .Concat(rights.Iterate(partition, task)
                        .Select(pair => (pair.Key, (false, default(TLeft)!, pair.Value)))),
                task),
            locations: null,
            new NarrowDependency(lefts),
            new NarrowDependency(rights))
        {
            Name = nameof(Cogroup),
            Partitioner = partitioner,
        };

        static (List<TLeft>, List<TRight>) Add(
            (List<TLeft> Left, List<TRight> Right) group, (bool IsLeft, TLeft Left, TRight Right) value) =>
            value.IsLeft
                ? (Aggregations.Append(group.Left, value.Left), group.Right)
                : (group.Left, Aggregations.Append(group.Right, value.Right));
    }

    /// <summary>For each key of either RDD, its values on both sides.</summary>
    public static Rdd<(TKey Key, (List<TLeft> Left, List<TRight> Right) Value)> Cogroup<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, int? partitions = null) =>
        left.Cogroup(right, Partitioning.Choose<TKey>(partitions, left, right));

    /// <summary>Every pair of a left and a right value with the same key.</summary>
    public static Rdd<(TKey Key, (TLeft Left, TRight Right) Value)> Join<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, Partitioner<TKey> partitioner) =>
        left.Cogroup(right, partitioner).FlatMapValues(group => Product(group.Left, group.Right));

    /// <summary>Every pair of a left and a right value with the same key.</summary>
    public static Rdd<(TKey Key, (TLeft Left, TRight Right) Value)> Join<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, int? partitions = null) =>
        left.Join(right, Partitioning.Choose<TKey>(partitions, left, right));

    /// <summary>The join, and also each left value that has no match.</summary>
    public static Rdd<(TKey Key, (TLeft Left, Optional<TRight> Right) Value)> LeftOuterJoin<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, Partitioner<TKey> partitioner) =>
        left.Cogroup(right, partitioner).FlatMapValues(group => Product(group.Left, OrMissing(group.Right)));

    /// <summary>The join, and also each left value that has no match.</summary>
    public static Rdd<(TKey Key, (TLeft Left, Optional<TRight> Right) Value)> LeftOuterJoin<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, int? partitions = null) =>
        left.LeftOuterJoin(right, Partitioning.Choose<TKey>(partitions, left, right));

    /// <summary>The join, and also each right value that has no match.</summary>
    public static Rdd<(TKey Key, (Optional<TLeft> Left, TRight Right) Value)> RightOuterJoin<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, Partitioner<TKey> partitioner) =>
        left.Cogroup(right, partitioner).FlatMapValues(group => Product(OrMissing(group.Left), group.Right));

    /// <summary>The join, and also each right value that has no match.</summary>
    public static Rdd<(TKey Key, (Optional<TLeft> Left, TRight Right) Value)> RightOuterJoin<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, int? partitions = null) =>
        left.RightOuterJoin(right, Partitioning.Choose<TKey>(partitions, left, right));

    /// <summary>The join, and also each value of either side that has no match.</summary>
    public static Rdd<(TKey Key, (Optional<TLeft> Left, Optional<TRight> Right) Value)>
        FullOuterJoin<TKey, TLeft, TRight>(
            this Rdd<(TKey Key, TLeft Value)> left,
            Rdd<(TKey Key, TRight Value)> right,
            Partitioner<TKey> partitioner) =>
        left.Cogroup(right, partitioner).FlatMapValues(group => Product(OrMissing(group.Left), OrMissing(group.Right)));

    /// <summary>The join, and also each value of either side that has no match.</summary>
    public static Rdd<(TKey Key, (Optional<TLeft> Left, Optional<TRight> Right) Value)>
        FullOuterJoin<TKey, TLeft, TRight>(
            this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, int? partitions = null) =>
        left.FullOuterJoin(right, Partitioning.Choose<TKey>(partitions, left, right));

    /// <summary>The left pairs whose key is not on the right.</summary>
    public static Rdd<(TKey Key, TLeft Value)> SubtractByKey<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, Partitioner<TKey> partitioner) =>
        left.Cogroup(right.MapValues(_ => true).ReduceByKey((first, _) => first, partitioner), partitioner)
            .FlatMapValues(group => group.Right.Count == 0 ? group.Left : []);

    /// <summary>The left pairs whose key is not on the right. By default they keep their partitioning.</summary>
    public static Rdd<(TKey Key, TLeft Value)> SubtractByKey<TKey, TLeft, TRight>(
        this Rdd<(TKey Key, TLeft Value)> left, Rdd<(TKey Key, TRight Value)> right, int? partitions = null) =>
        left.SubtractByKey(
            right,
            (partitions is null ? left.Partitioner as Partitioner<TKey> : null)
                ?? new HashPartitioner<TKey>(partitions ?? Math.Max(1, left.PartitionCount)));

    private static IEnumerable<(TLeft, TRight)> Product<TLeft, TRight>(List<TLeft> lefts, List<TRight> rights) =>
        lefts.SelectMany(_ => rights, (left, right) => (left, right));

    private static List<Optional<T>> OrMissing<T>(List<T> values) =>
        values.Count == 0 ? [default] : values.ConvertAll(value => new Optional<T>(value));
}
