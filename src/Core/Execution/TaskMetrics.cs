namespace Frames.Core.Execution;

/// <summary>What a task measured. Only the task's own thread writes it.</summary>
internal sealed class TaskMetrics
{
    /// <summary>The bytes written to spill files, after compression.</summary>
    public long SpilledBytes { get; set; }

    public long ShuffleWrittenBytes { get; set; }

    public long ShuffleReadBytes { get; set; }

    /// <summary>The estimated size of what an action's task returns to the driver.</summary>
    public long ResultBytes { get; set; }

    /// <summary>The partitions that the task put in its executor's cache.</summary>
    public List<CachedPartition> Cached { get; } = [];

    /// <summary>The most that the task's reservations held at one time.</summary>
    public long PeakMemoryBytes { get; set; }

    /// <summary>The size of its executor's pool of memory.</summary>
    public long PoolBytes { get; set; }

    /// <summary>The most of that pool that had been in use at one time, when the task ended.</summary>
    public long PoolPeakBytes { get; set; }
}

/// <summary>A partition in an executor's cache.</summary>
/// <param name="RddId">Its RDD.</param>
/// <param name="Partition">Its index.</param>
/// <param name="Bytes">Its size when it was stored, in memory or on disk.</param>
/// <param name="Copies">How many executors should hold it.</param>
/// <param name="Replicate">A task for that partition, which makes a copy wherever it runs.</param>
internal sealed record CachedPartition(int RddId, int Partition, long Bytes, int Copies, IStageWork Replicate);
