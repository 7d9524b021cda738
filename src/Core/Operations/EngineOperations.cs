using System.Runtime.CompilerServices;
using Frames.Core.Rdds;

namespace Frames.Core;

/// <summary>The building blocks from which the SQL engine and the public operations make their RDDs.</summary>
internal static class EngineOperations
{
    /// <summary>An RDD with no parents, whose partitions come from a function.</summary>
    public static Rdd<T> Generate<T>(
        this FramesContext context,
        int partitions,
        Func<int, TaskContext, IEnumerable<T>> compute,
        string name,
        Func<int, IReadOnlyList<string>>? locations = null) =>
        new GeneratedRdd<T>(context, partitions, compute, locations) { Name = name };

    /// <summary>Transforms each partition as a whole, with the task at hand.</summary>
    public static Rdd<TResult> MapTask<T, TResult>(
        this Rdd<T> rdd, Func<TaskContext, IEnumerable<T>, IEnumerable<TResult>> map, string? name = null) =>
        rdd.Derive((_, task, items) => map(task, items), partitioner: null, name ?? rdd.Name);

    /// <summary>
    /// The same items, from an RDD that also needs the output of a shuffle which its tasks open by hand.
    /// </summary>
    public static Rdd<T> DependingOn<T>(this Rdd<T> rdd, Dependency dependency) =>
        new GeneratedRdd<T>(rdd.Context, rdd.PartitionCount, rdd.Iterate, null, new NarrowDependency(rdd), dependency)
        {
            Name = rdd.Name,
        };

    /// <summary>
    /// The same items, for work that depends on their order, which may differ when a lost partition is computed again.
    /// </summary>
    public static Rdd<T> Indeterminate<T>(this Rdd<T> rdd, string? name = null) =>
        new GeneratedRdd<T>(rdd.Context, rdd.PartitionCount, rdd.Iterate, null, new NarrowDependency(rdd))
        {
            Name = name ?? rdd.Name,
            IsIndeterminate = true,
        };

    /// <summary>
    /// An RDD in which each partition is a function of the index and items of the same partition here.
    /// </summary>
    public static Rdd<TResult> Derive<T, TResult>(
        this Rdd<T> rdd,
        Func<int, TaskContext, IEnumerable<T>, IEnumerable<TResult>> map,
        Partitioner? partitioner = null,
        [CallerMemberName] string name = "") =>
        new GeneratedRdd<TResult>(
            rdd.Context,
            rdd.PartitionCount,
            (partition, task) => map(partition, task, rdd.Iterate(partition, task)),
            locations: null,
            new NarrowDependency(rdd))
        {
            Name = name,
            Partitioner = partitioner,
        };
}
