namespace Frames.Core;

/// <summary>An edge of the lineage graph. Stages are cut at the edges that are not narrow.</summary>
public abstract class Dependency
{
    private protected Dependency(Rdd parent) => Parent = parent ?? throw new ArgumentNullException(nameof(parent));

    /// <summary>The RDD that is read.</summary>
    public Rdd Parent { get; }
}

/// <summary>A dependency whose child reads whole partitions of the parent, inside its own task.</summary>
/// <param name="parent">The RDD that is read.</param>
/// <param name="parentsOf">
/// The parent's partitions that a partition of the child reads. By default, the one with the same index.
/// </param>
public sealed class NarrowDependency(Rdd parent, Func<int, IEnumerable<int>>? parentsOf = null) : Dependency(parent)
{
    internal IEnumerable<int> ParentsOf(int partition) => parentsOf?.Invoke(partition) ?? [partition];
}
