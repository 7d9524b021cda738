using Frames.Core.Execution;
using Frames.Core.Shuffle;

namespace Frames.Core.Scheduling;

/// <summary>
/// A pipeline of RDDs with no shuffle between them, run as one task for each partition. Tasks are known by their index
/// in the stage, which differs from the partition when a job asks for only some partitions.
/// </summary>
internal abstract class Stage(int id, Rdd rdd, IStageWork work, int taskCount)
{
    private readonly bool[] _counted = new bool[taskCount];

    public int Id => id;

    public Rdd Rdd => rdd;

    public IStageWork Work => work;

    public int TaskCount => taskCount;

    /// <summary>The active jobs that need this stage. Jobs share the stages of the shuffles that they share.</summary>
    public List<Job> Jobs { get; } = [];

    /// <summary>The attempt whose results count, or null while the stage waits or is done.</summary>
    public TaskSet? Attempt { get; set; }

    /// <summary>How many attempts in a row found their input lost, without finishing a task.</summary>
    public int FailedAttempts { get; set; }

    /// <summary>How many tasks still run, those of abandoned attempts included.</summary>
    public int RunningTasks { get; set; }

    public abstract bool IsComplete { get; }

    public virtual int PartitionOf(int index) => index;

    public abstract bool HasOutput(int index);

    public abstract void SetOutput(int index, object? output);

    public abstract void DiscardOutputs();

    /// <summary>True only the first time that a task succeeds, so that its side results count once.</summary>
    public bool CountOnce(int index) => !_counted[index] && (_counted[index] = true);
}

/// <summary>A stage that writes the map outputs of a shuffle. They outlive the stage, and later jobs reuse them.</summary>
internal sealed class MapStage(int id, ShuffleDependency shuffle, MapOutputTracker outputs)
    : Stage(id, shuffle.Parent, shuffle, shuffle.MapCount)
{
    public int ShuffleId => shuffle.Id;

    public override bool IsComplete => outputs.IsComplete(ShuffleId);

    public override bool HasOutput(int index) => outputs.Find(ShuffleId, index) is not null;

    public override void SetOutput(int index, object? output) => outputs.Add(ShuffleId, index, (MapStatus)output!);

    public override void DiscardOutputs() => outputs.Clear(ShuffleId);
}

/// <summary>The last stage of a job, whose tasks return their results to the driver.</summary>
internal sealed class ResultStage(int id, JobRequest request)
    : Stage(id, request.Rdd, request.Work, request.Partitions?.Count ?? request.Rdd.PartitionCount)
{
    private readonly HashSet<int> _finished = [];

    public object?[] Results { get; } = new object?[request.Partitions?.Count ?? request.Rdd.PartitionCount];

    public override bool IsComplete => _finished.Count == TaskCount;

    public override int PartitionOf(int index) => request.Partitions?[index] ?? index;

    public override bool HasOutput(int index) => _finished.Contains(index);

    public override void SetOutput(int index, object? output)
    {
        Results[index] = output;
        _finished.Add(index);
    }

    public override void DiscardOutputs() => _finished.Clear();
}
