using System.Runtime.CompilerServices;
using Frames.Core.Keys;
using Frames.Core.Rdds;
using Frames.Core.Shuffle;
using Frames.Core.Spilling;

namespace Frames.Core;

/// <summary>
/// Moves items between partitions, and sorts them. Sorts are stable, and spill. Without a comparer, keys go by their
/// own order, and strings, also inside tuples, by their UTF-8 bytes.
/// </summary>
public static class Partitioning
{
    /// <summary>
    /// Puts each pair in the partition of its key. An RDD that has this partitioner is returned as it is.
    /// </summary>
    public static Rdd<(TKey Key, TValue Value)> PartitionBy<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, Partitioner<TKey> partitioner) =>
        partitioner.Equals(rdd.Partitioner) ? rdd : rdd.Shuffle(partitioner);

    /// <summary>
    /// Merges neighbouring partitions into at most this many. With a shuffle, it is <see cref="Repartition"/>.
    /// </summary>
    public static Rdd<T> Coalesce<T>(this Rdd<T> rdd, int partitions, bool shuffle = false)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitions);
        if (shuffle)
        {
            return rdd.Repartition(partitions);
        }

        var (before, after) = (rdd.PartitionCount, Math.Min(partitions, rdd.PartitionCount));
        return new GeneratedRdd<T>(
            rdd.Context,
            after,
            (partition, task) => Members(partition).SelectMany(member => rdd.Iterate(member, task)),
            locations: null,
            new NarrowDependency(rdd, Members))
        {
            Name = nameof(Coalesce),
        };

        int First(int partition) => (int)((long)partition * before / after);

        IEnumerable<int> Members(int partition) =>
            Enumerable.Range(First(partition), First(partition + 1) - First(partition));
    }

    /// <summary>Deals the items evenly to this many partitions.</summary>
    public static Rdd<T> Repartition<T>(this Rdd<T> rdd, int partitions)
    {
        var shuffle = new RecordShuffle<T>(rdd.Indeterminate(nameof(Repartition)), partitions, task =>
        {
            var next = (int)(KeyHasher.Mix((ulong)task.PartitionId) % partitions);
            return _ => next = (next + 1) % partitions;
        });
        return new GeneratedRdd<T>(rdd.Context, partitions, shuffle.Read, null, shuffle) { Name = nameof(Repartition) };
    }

    /// <summary>Partitions the pairs, and sorts each partition by key, in one shuffle.</summary>
    public static Rdd<(TKey Key, TValue Value)> RepartitionAndSortWithinPartitions<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, Partitioner<TKey> partitioner, IComparer<TKey>? comparer = null) =>
        rdd.ShuffleSorted(partitioner, comparer ?? KeyOrder<TKey>.Default, ascending: true);

    /// <summary>Sorts all pairs by key. It first runs a job that samples the keys.</summary>
    public static Rdd<(TKey Key, TValue Value)> SortByKey<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        bool ascending = true,
        int? partitions = null,
        IComparer<TKey>? comparer = null)
    {
        comparer ??= KeyOrder<TKey>.Default;
        var ranges =
            new RangePartitioner<TKey>(partitions ?? Math.Max(1, rdd.PartitionCount), rdd.Keys(), ascending, comparer);
        return rdd.ShuffleSorted(ranges, comparer, ascending);
    }

    /// <summary>Sorts all items by a key that is computed from each.</summary>
    public static Rdd<T> SortBy<T, TKey>(
        this Rdd<T> rdd,
        Func<T, TKey> keyOf,
        bool ascending = true,
        int? partitions = null,
        IComparer<TKey>? comparer = null) =>
        rdd.KeyBy(keyOf).SortByKey(ascending, partitions, comparer).Values();

    /// <summary>
    /// Spark's choice of a partitioner. With no count given, an input's own partitioner is kept, unless it has an order
    /// of magnitude fewer partitions than the largest input.
    /// </summary>
    internal static Partitioner<TKey> Choose<TKey>(int? partitions, params Rdd[] inputs)
    {
        if (partitions is { } count)
        {
            return new HashPartitioner<TKey>(count);
        }

        var largest = Math.Max(1, inputs.Max(input => input.PartitionCount));
        var fallback = inputs[0].Context.Conf.Get(FramesContext.Parallelism) is > 0 and var set ? set : largest;
        var existing = inputs.Select(input => input.Partitioner).OfType<Partitioner<TKey>>()
            .MaxBy(p => p.PartitionCount);
        return existing is not null && (10L * existing.PartitionCount > largest || existing.PartitionCount >= fallback)
            ? existing
            : new HashPartitioner<TKey>(fallback);
    }

    internal static Rdd<(TKey Key, TValue Value)> Shuffle<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd, Partitioner<TKey> partitioner, bool isCombined = false)
    {
        var shuffle = new RecordShuffle<(TKey Key, TValue Value)>(
            rdd, partitioner.PartitionCount, _ => pair => partitioner.GetPartition(pair.Key), isCombined);
        return new GeneratedRdd<(TKey, TValue)>(rdd.Context, partitioner.PartitionCount, shuffle.Read, null, shuffle)
        {
            Name = nameof(Shuffle),
            Partitioner = partitioner,
        };
    }

    private static Rdd<(TKey Key, TValue Value)> ShuffleSorted<TKey, TValue>(
        this Rdd<(TKey Key, TValue Value)> rdd,
        Partitioner<TKey> partitioner,
        IComparer<TKey> comparer,
        bool ascending,
        [CallerMemberName] string name = "") =>
        rdd.PartitionBy(partitioner)
            .Derive((_, task, pairs) => ExternalSort.ByKey(pairs, comparer, ascending, task), partitioner, name);
}
