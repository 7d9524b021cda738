namespace Frames.Core;

/// <summary>
/// What the scheduler knows of a resilient distributed dataset, whatever its items are: an immutable collection, cut
/// into partitions, each of which can be computed again from the RDD's parents if it is lost.
/// </summary>
/// <remarks>
/// Five members define an RDD: <see cref="PartitionCount"/>, <see cref="Dependencies"/>, <see cref="Partitioner"/>,
/// <see cref="PreferredLocations"/> and <see cref="Rdd{T}.Compute"/>. Every operation is an extension method.
/// </remarks>
public abstract class Rdd
{
    [NonSerialized]
    private readonly FramesContext _context;

    private protected Rdd(FramesContext context, int partitionCount, IReadOnlyList<Dependency> dependencies)
    {
        ArgumentNullException.ThrowIfNull(context);
        ArgumentNullException.ThrowIfNull(dependencies);
        ArgumentOutOfRangeException.ThrowIfNegative(partitionCount);
        _context = context;
        Id = context.NextId();
        PartitionCount = partitionCount;
        Dependencies = dependencies;
        foreach (var dependency in dependencies)
        {
            if (dependency.Parent.Context != context)
            {
                throw new FramesException("MIXED_CONTEXTS", "RDDs of different contexts cannot be combined.");
            }

            IsIndeterminate |= dependency.Parent.IsIndeterminate;
        }
    }

    /// <summary>The context that made this RDD. Only the driver may use it.</summary>
    public FramesContext Context => _context;

    /// <summary>A number that is unique within the context.</summary>
    public int Id { get; }

    /// <summary>A label for lineage listings and events. By default, the operation that made this RDD.</summary>
    public string Name { get; set; } = "Rdd";

    /// <summary>How many partitions there are.</summary>
    public int PartitionCount { get; }

    /// <summary>The RDDs that this one is computed from.</summary>
    public IReadOnlyList<Dependency> Dependencies { get; private protected set; }

    /// <summary>How keys are assigned to partitions, or null if no rule is known.</summary>
    public Partitioner? Partitioner { get; protected internal init; }

    /// <summary>
    /// Whether computing a partition again may give other items than the first time. Old and new output of such an RDD
    /// must not be mixed, so after a loss the scheduler computes all of it again.
    /// </summary>
    internal bool IsIndeterminate { get; init; }

    /// <summary>The hosts or executors on which a partition is cheapest to compute.</summary>
    public virtual IReadOnlyList<string> PreferredLocations(int partition) => [];
}

/// <summary>A resilient distributed dataset of <typeparamref name="T"/>. See <see cref="Rdd"/> for the model.</summary>
public abstract class Rdd<T> : Rdd
{
    /// <summary>Creates an RDD with the given number of partitions and parents.</summary>
    protected Rdd(FramesContext context, int partitionCount, params IReadOnlyList<Dependency> dependencies)
        : base(context, partitionCount, dependencies)
    {
    }

    /// <summary>The items of a partition, from the cache if they are there. An RDD reads its parents by this.</summary>
    public IEnumerable<T> Iterate(int partition, TaskContext task) => Compute(partition, task);

    /// <summary>Computes the items of a partition. It runs in a task, maybe more than once.</summary>
    protected abstract IEnumerable<T> Compute(int partition, TaskContext task);

    /// <summary>The parent behind a dependency. An RDD keeps no other reference, so a checkpoint can drop it.</summary>
    private protected Rdd<TParent> Parent<TParent>(int dependency) => (Rdd<TParent>)Dependencies[dependency].Parent;
}
