using Frames.Core.Rdds;

namespace Frames.Core;

/// <summary>Pairs items by their position.</summary>
public static class Zipping
{
    /// <summary>
    /// Pairs the items of two RDDs that have equally many partitions, and equally many items in each.
    /// </summary>
    public static Rdd<(T First, TOther Second)> Zip<T, TOther>(this Rdd<T> rdd, Rdd<TOther> other) =>
        rdd.ZipPartitions(other, ZipExactly);

    /// <summary>Combines each partition with the same partition of another RDD.</summary>
    public static Rdd<TResult> ZipPartitions<T, TOther, TResult>(
        this Rdd<T> rdd,
        Rdd<TOther> other,
        Func<IEnumerable<T>, IEnumerable<TOther>, IEnumerable<TResult>> combine,
        bool preservesPartitioning = false)
    {
        if (rdd.PartitionCount != other.PartitionCount)
        {
            throw new FramesException(
                "CANNOT_ZIP",
                $"An RDD of {rdd.PartitionCount} partitions cannot be zipped with one of {other.PartitionCount}.");
        }

        return new GeneratedRdd<TResult>(
            rdd.Context,
            rdd.PartitionCount,
            (partition, task) => combine(rdd.Iterate(partition, task), other.Iterate(partition, task)),
            locations: null,
            new NarrowDependency(rdd),
            new NarrowDependency(other))
        {
            Name = nameof(ZipPartitions),
            Partitioner = preservesPartitioning ? rdd.Partitioner : null,
        };
    }

    /// <summary>
    /// Numbers the items from 0, in order. With several partitions it first runs a job to count them.
    /// </summary>
    public static Rdd<(T Item, long Index)> ZipWithIndex<T>(this Rdd<T> rdd)
    {
        var starts = rdd.PartitionCount > 1 ? PartitionStarts(rdd) : [0];
        return rdd.Derive((partition, _, items) => Number(items, starts[partition], 1));
    }

    /// <summary>Numbers the items without a job: partition k of n gets k, k + n, k + 2n and so on.</summary>
    public static Rdd<(T Item, long Id)> ZipWithUniqueId<T>(this Rdd<T> rdd) =>
        rdd.Derive((partition, _, items) => Number(items, partition, rdd.PartitionCount));

    /// <summary>The position of each partition's first item, and last the number of all items.</summary>
    internal static long[] PartitionStarts<T>(Rdd<T> rdd)
    {
        long total = 0;
        return [0, .. rdd.RunAction((_, items) => items.LongCount()).Select(count => total += count)];
    }

    private static IEnumerable<(T, long)> Number<T>(IEnumerable<T> items, long next, int step)
    {
        foreach (var item in items)
        {
            yield return (item, next);
            next += step;
        }
    }

    private static IEnumerable<(T, TOther)> ZipExactly<T, TOther>(IEnumerable<T> items, IEnumerable<TOther> others)
    {
        using var first = items.GetEnumerator();
        using var second = others.GetEnumerator();
        while (first.MoveNext() is var more && (more == second.MoveNext() ? more : throw Uneven()))
        {
            yield return (first.Current, second.Current);
        }
    }

    private static FramesException Uneven() =>
        new("CANNOT_ZIP", "Zipped RDDs need equally many items in each partition.");
}
