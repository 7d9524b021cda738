namespace Frames.Core.Rdds;

/// <summary>An RDD in which each partition is a function of the same partition of its parent.</summary>
internal sealed class MappedRdd<TSource, T>(
    Rdd<TSource> parent,
    Func<int, TaskContext, IEnumerable<TSource>, IEnumerable<T>> map,
    params IReadOnlyList<Dependency> others)
    : Rdd<T>(parent.Context, parent.PartitionCount, [new NarrowDependency(parent), .. others])
{
    protected override IEnumerable<T> Compute(int partition, TaskContext task) =>
        map(partition, task, Parent<TSource>(0).Iterate(partition, task));
}
