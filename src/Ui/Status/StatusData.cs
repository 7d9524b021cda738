using System.Text.Json.Serialization;
using Frames.Core.Events;

namespace Frames.Ui.Status;

// What the pages show, and what /api/v1 serves under the same names. Times are in milliseconds.

internal enum Progress
{
    Running,
    Succeeded,
    Failed,
}

internal sealed record ApplicationData(string Id, string Name, DateTimeOffset StartTime, bool Completed);

/// <summary>Something that starts and ends.</summary>
internal abstract class Work(DateTimeOffset start)
{
    public DateTimeOffset SubmissionTime => start;

    public DateTimeOffset? CompletionTime { get; private set; }

    public Progress Status { get; private set; }

    public string? Error { get; private set; }

    public void End(DateTimeOffset time, string? error) =>
        (CompletionTime, Error, Status) = (time, error, error is null ? Progress.Succeeded : Progress.Failed);
}

internal sealed class JobData(JobStarted started) : Work(started.Time)
{
    public int JobId { get; } = started.JobId;

    public string Name { get; } = started.Description;

    public List<int> StageIds { get; } = [];
}

/// <summary>The latest attempt at a stage. Its totals count all tasks, even those that are no longer listed.</summary>
internal sealed class StageData(StageStarted started) : Work(started.Time)
{
    public int StageId { get; } = started.StageId;

    public int JobId { get; } = started.JobId;

    public string Name { get; } = started.Name;

    public int NumTasks { get; } = started.TaskCount;

    public TaskTotals Totals { get; } = new();

    public IReadOnlyList<GraphNode> Rdds { get; set; } = [];

    [JsonIgnore]
    public List<TaskData> Tasks { get; } = [];
}

internal sealed class TaskData(TaskStarted started) : Work(started.Time)
{
    public long TaskId { get; } = started.TaskId;

    public int Index { get; } = started.Partition;

    public int Attempt { get; } = started.Attempt;

    public string ExecutorId { get; } = started.ExecutorId;

    public TaskTotals Totals { get; } = new();
}

internal sealed class TaskTotals
{
    public int CompletedTasks { get; private set; }

    public int FailedTasks { get; private set; }

    public double Duration { get; private set; }

    public double LongestDuration { get; private set; }

    public long ShuffleReadBytes { get; private set; }

    public long ShuffleWriteBytes { get; private set; }

    public long DiskBytesSpilled { get; private set; }

    public long PeakExecutionMemory { get; private set; }

    public void Add(TaskMeasured task)
    {
        CompletedTasks += task.Error is null ? 1 : 0;
        FailedTasks += task.Error is null ? 0 : 1;
        Duration += task.Duration.TotalMilliseconds;
        LongestDuration = Math.Max(LongestDuration, task.Duration.TotalMilliseconds);
        ShuffleReadBytes += task.ShuffleReadBytes;
        ShuffleWriteBytes += task.ShuffleWriteBytes;
        DiskBytesSpilled += task.SpilledBytes;
        PeakExecutionMemory = Math.Max(PeakExecutionMemory, task.PeakMemoryBytes);
    }
}

internal sealed record ExecutorData(string Id, string Host, int TotalCores)
{
    public string? RemoveReason { get; set; }

    public TaskTotals Totals { get; } = new();
}

/// <summary>An RDD that has been cached. Its partitions may have been evicted since.</summary>
internal sealed record StorageData(int Id, string Name, string Details)
{
    public int PartitionsStored { get; set; }
}

internal sealed class QueryData(int id, DateTimeOffset start) : Work(start)
{
    public int Id => id;

    public string Description => string.Join(", ", Nodes.Where((node, i) => i == 0 || node.Inputs.Count == 0).Take(4)
        .Select(node => $"{node.Name} {node.Details}"));

    public List<int> JobIds { get; } = [];

    public IReadOnlyList<GraphNode> Nodes { get; set; } = [];
}
