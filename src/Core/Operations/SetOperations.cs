using Frames.Core.Rdds;

namespace Frames.Core;

/// <summary>
/// Operations that treat RDDs as sets or bags. A null partition count follows the inputs, as in Spark.
/// </summary>
public static class SetOperations
{
    /// <summary>
    /// All items of all the RDDs, duplicates included. If they share a partitioner, the result keeps it.
    /// </summary>
    public static Rdd<T> Union<T>(this FramesContext context, params IEnumerable<Rdd<T>> rdds)
    {
        Rdd<T>[] parents = [.. rdds];
        if (parents is [{ Partitioner: { } shared }, ..] && parents.All(parent => shared.Equals(parent.Partitioner)))
        {
            return new GeneratedRdd<T>(
                context,
                shared.PartitionCount,
                (partition, task) => parents.SelectMany(parent => parent.Iterate(partition, task)),
                locations: null,
                [.. parents.Select(parent => new NarrowDependency(parent))])
            {
                Name = nameof(Union),
                Partitioner = shared,
            };
        }

        var sources = parents
            .SelectMany((parent, index) => Enumerable.Range(0, parent.PartitionCount).Select(part => (index, part)))
            .ToArray();
        return new GeneratedRdd<T>(
            context,
            sources.Length,
            (partition, task) => parents[sources[partition].index].Iterate(sources[partition].part, task),
            locations: null,
            [.. parents.Select((parent, i) =>
                new NarrowDependency(parent, p => sources[p].index == i ? [sources[p].part] : []))])
        {
            Name = nameof(Union),
        };
    }

    /// <summary>All items of both RDDs, duplicates included.</summary>
    public static Rdd<T> Union<T>(this Rdd<T> rdd, Rdd<T> other) => rdd.Context.Union(rdd, other);

    /// <summary>Each item once.</summary>
    public static Rdd<T> Distinct<T>(this Rdd<T> rdd, int? partitions = null) =>
        rdd.AsKeys().ReduceByKey((first, _) => first, partitions ?? Math.Max(1, rdd.PartitionCount)).Keys();

    /// <summary>Each item that is in both RDDs, once.</summary>
    public static Rdd<T> Intersection<T>(this Rdd<T> rdd, Rdd<T> other, int? partitions = null) =>
        rdd.Map(item => (item, (InFirst: true, InSecond: false)))
            .Union(other.Map(item => (item, (InFirst: false, InSecond: true))))
            .ReduceByKey(
                (a, b) => (a.InFirst || b.InFirst, a.InSecond || b.InSecond),
                partitions ?? Partitioning.Choose<T>(null, rdd, other).PartitionCount)
            .Filter(pair => pair.Value is (true, true))
            .Keys();

    /// <summary>The items that are not in the other RDD, duplicates included.</summary>
    public static Rdd<T> Subtract<T>(this Rdd<T> rdd, Rdd<T> other, int? partitions = null) =>
        rdd.AsKeys().SubtractByKey(other.AsKeys(), partitions).Keys();

    /// <summary>Every pair of an item here and an item of the other RDD, in no set order.</summary>
    public static Rdd<(T First, TOther Second)> Cartesian<T, TOther>(this Rdd<T> rdd, Rdd<TOther> other)
    {
        // The other side is read again for each block of this one, so neither has to fit in memory.
        const int BlockSize = 1024;
        var width = other.PartitionCount;
        return new GeneratedRdd<(T, TOther)>(
            rdd.Context,
            checked(rdd.PartitionCount * width),
            (partition, task) =>
                from block in rdd.Iterate(partition / width, task).Chunk(BlockSize)
                from second in other.Iterate(partition % width, task)
                from first in block
                select (first, second),
            locations: null,
            new NarrowDependency(rdd, partition => [partition / width]),
            new NarrowDependency(other, partition => [partition % width]))
        {
            Name = nameof(Cartesian),
        };
    }

    private static Rdd<(T Key, bool Value)> AsKeys<T>(this Rdd<T> rdd) => rdd.Map(item => (item, true));
}
