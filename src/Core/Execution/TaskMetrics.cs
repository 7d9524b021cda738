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

    /// <summary>The most that the task's reservations held at one time.</summary>
    public long PeakMemoryBytes { get; set; }
}
