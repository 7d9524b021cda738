namespace Frames.Core.Rdds;

/// <summary>An RDD whose members are given as functions. Every built-in operation makes one.</summary>
internal sealed class GeneratedRdd<T>(
    FramesContext context,
    int partitionCount,
    Func<int, TaskContext, IEnumerable<T>> compute,
    Func<int, IReadOnlyList<string>>? locations,
    params IReadOnlyList<Dependency> dependencies)
    : Rdd<T>(context, partitionCount, dependencies)
{
    [NonSerialized]
    private readonly Func<int, IReadOnlyList<string>>? _locations = locations;

    private Func<int, TaskContext, IEnumerable<T>> _compute = compute;

    public override IReadOnlyList<string> PreferredLocations(int partition) => _locations?.Invoke(partition) ?? [];

    protected override IEnumerable<T> Compute(int partition, TaskContext task) => _compute(partition, task);

    // The function holds the parents, so replacing it lets them and their shuffles be collected.
    private protected override void OnCheckpointed(Func<int, TaskContext, IEnumerable<T>> read) => _compute = read;
}
