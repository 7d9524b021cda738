namespace Frames.Core.Rdds;

/// <summary>An RDD whose members are given as functions.</summary>
internal sealed class GeneratedRdd<T>(
    FramesContext context,
    int partitionCount,
    Func<int, TaskContext, IEnumerable<T>> compute,
    Func<int, IReadOnlyList<string>>? locations,
    params IReadOnlyList<Dependency> dependencies)
    : Rdd<T>(context, partitionCount, dependencies)
{
    public override IReadOnlyList<string> PreferredLocations(int partition) => locations?.Invoke(partition) ?? [];

    protected override IEnumerable<T> Compute(int partition, TaskContext task) => compute(partition, task);
}
