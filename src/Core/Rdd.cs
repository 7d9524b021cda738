using System.Runtime.CompilerServices;
using Frames.Core.Execution;
using Frames.Core.Files;
using Frames.Core.Rdds;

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

    /// <summary>The RDDs that this one is computed from. Only the driver knows them.</summary>
    [field: NonSerialized]
    public IReadOnlyList<Dependency> Dependencies { get; private protected set; }

    /// <summary>How keys are assigned to partitions, or null if no rule is known.</summary>
    public Partitioner? Partitioner { get; protected internal init; }

    /// <summary>How the partitions are kept once they have been computed.</summary>
    public StorageLevel StorageLevel { get; internal set; } = StorageLevel.None;

    /// <summary>The folder that holds this RDD's checkpoint, or null until one has been written.</summary>
    public string? CheckpointFile { get; private protected set; }

    /// <summary>Whether a checkpoint has been written, and has replaced the lineage.</summary>
    public bool IsCheckpointed => CheckpointFile is not null;

    [field: NonSerialized]
    internal Cleanup? CachedBlocks { get; set; }

    internal string? CheckpointTarget { get; set; }

    internal bool AwaitsCheckpoint => CheckpointTarget is not null && !IsCheckpointed;

    /// <summary>
    /// Whether computing a partition again may give other items than the first time. Old and new output of such an RDD
    /// must not be mixed, so after a loss the scheduler computes all of it again.
    /// </summary>
    internal bool IsIndeterminate { get; init; }

    /// <summary>The hosts or executors on which a partition is cheapest to compute.</summary>
    public virtual IReadOnlyList<string> PreferredLocations(int partition) => [];

    internal abstract void WriteCheckpoint(CancellationToken cancellationToken);
}

/// <summary>A resilient distributed dataset of <typeparamref name="T"/>. See <see cref="Rdd"/> for the model.</summary>
public abstract class Rdd<T> : Rdd
{
    [NonSerialized]
    private readonly Lock _checkpointLock = new();
    private Func<int, TaskContext, IEnumerable<T>>? _readCheckpoint;

    /// <summary>Creates an RDD with the given number of partitions and parents.</summary>
    protected Rdd(FramesContext context, int partitionCount, params IReadOnlyList<Dependency> dependencies)
        : base(context, partitionCount, dependencies)
    {
    }

    /// <summary>The items of a partition, from the cache if they are there. An RDD reads its parents by this.</summary>
    public IEnumerable<T> Iterate(int partition, TaskContext task)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new FramesException("LINEAGE_TOO_DEEP", "One stage chains too many RDDs. Checkpoint one of them.");
        }

        return StorageLevel == StorageLevel.None
            ? Produce(partition, task)
            : task.Env.Blocks.GetOrCompute(Id, StorageLevel, partition, task, () => Produce(partition, task));
    }

    internal sealed override void WriteCheckpoint(CancellationToken cancellationToken)
    {
        lock (_checkpointLock)
        {
            if (AwaitsCheckpoint)
            {
                // The job reads this RDD through another, which is not itself waiting for a checkpoint.
                var saving = new GeneratedRdd<T>(Context, PartitionCount, Iterate, null, Dependencies);
                saving.Save(CheckpointTarget!, "", $"Checkpoint of {Name}", ObjectFiles.Write, cancellationToken);
                _readCheckpoint = Context.ObjectFile<T>(CheckpointTarget!).Iterate;
                OnCheckpointed(_readCheckpoint);
                Dependencies = [];
                CheckpointFile = CheckpointTarget;
            }
        }
    }

    /// <summary>Computes the items of a partition. It runs in a task, maybe more than once.</summary>
    protected abstract IEnumerable<T> Compute(int partition, TaskContext task);

    /// <summary>Lets go of the parents, which this function has replaced.</summary>
    private protected virtual void OnCheckpointed(Func<int, TaskContext, IEnumerable<T>> read)
    {
    }

    private IEnumerable<T> Produce(int partition, TaskContext task) =>
        _readCheckpoint?.Invoke(partition, task) ?? Compute(partition, task);
}
