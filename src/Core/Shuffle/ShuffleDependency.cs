using Frames.Core.Execution;

namespace Frames.Core.Shuffle;

/// <summary>
/// A dependency in which every partition of the child may need part of every partition of the parent. It is also the
/// work of the map stage. The outputs live until it is disposed of or no longer reachable.
/// </summary>
internal abstract class ShuffleDependency : Dependency, IStageWork, IDisposable
{
    [NonSerialized]
    private readonly Cleanup _outputs;

    protected ShuffleDependency(Rdd parent, int partitionCount)
        : base(parent)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitionCount);
        PartitionCount = partitionCount;
        MapCount = parent.PartitionCount;
        Id = parent.Context.NextId();
        _outputs = parent.Context.RegisterShuffle(Id, parent);
    }

    public int Id { get; }

    public int MapCount { get; }

    /// <summary>How many partitions the reduce side has.</summary>
    public int PartitionCount { get; }

    public object Run(TaskContext task)
    {
        var output = WriteMapOutput(task);
        task.Env.Shuffles.Add(Id, task.TaskAttemptId, output);
        foreach (var size in output.Sizes)
        {
            task.Metrics.ShuffleWrittenBytes += size;
        }

        return new MapStatus(task.Env.ExecutorId, task.TaskAttemptId, output.Sizes) { Rows = output.Rows };
    }

    public void Dispose() => _outputs.Dispose();

    /// <summary>Splits the task's partition of the parent. If it throws, it leaves nothing behind.</summary>
    protected abstract IMapOutput WriteMapOutput(TaskContext task);
}
