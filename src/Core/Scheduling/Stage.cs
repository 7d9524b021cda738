using Frames.Core.Configuration;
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
    private readonly Dictionary<int, IEnumerable<IAccumulatorUpdate>> _updates = [];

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

    public abstract void DiscardOutputs();

    /// <summary>
    /// Takes the outcome of a task that succeeded. Its accumulator updates count once, however often it runs.
    /// </summary>
    public virtual void Accept(int index, TaskOutcome outcome)
    {
        SetOutput(index, outcome.Result);
        if (!_counted[index])
        {
            _updates[index] = outcome.Updates ?? [];
            FailedAttempts = rdd.IsIndeterminate ? FailedAttempts : 0;
        }

        // Until an indeterminate stage is complete, it may have to start over with other items in each partition.
        if (!rdd.IsIndeterminate || IsComplete)
        {
            foreach (var (counted, updates) in _updates)
            {
                _counted[counted] = true;
                foreach (var update in updates)
                {
                    update.Apply();
                }
            }

            _updates.Clear();
        }
    }

    protected abstract void SetOutput(int index, object? output);
}

/// <summary>
/// A stage that writes the map outputs of a shuffle. They outlive the stage, and later jobs reuse them.
/// </summary>
internal sealed class MapStage(int id, ShuffleDependency shuffle, MapOutputTracker outputs)
    : Stage(id, shuffle.Parent, shuffle, shuffle.MapCount)
{
    public int ShuffleId => shuffle.Id;

    public override bool IsComplete => outputs.IsComplete(ShuffleId);

    public override bool HasOutput(int index) => outputs.Find(ShuffleId, index) is not null;

    protected override void SetOutput(int index, object? output) => outputs.Add(ShuffleId, index, (MapStatus)output!);

    public override void DiscardOutputs() => outputs.Clear(ShuffleId);
}

/// <summary>The last stage of a job, whose tasks return their results to the driver.</summary>
internal sealed class ResultStage(int id, JobRequest request)
    : Stage(id, request.Rdd, request.Work, request.Partitions?.Count ?? request.Rdd.PartitionCount)
{
    internal static readonly Setting<long> MaxResultSize = Setting.Bytes(
        "spark.driver.maxResultSize", "1g", "The most that one action may bring to the driver. 0 means no limit.");

    private readonly HashSet<int> _finished = [];
    private long _resultBytes;

    public object?[] Results { get; } = new object?[request.Partitions?.Count ?? request.Rdd.PartitionCount];

    public override bool IsComplete => _finished.Count == TaskCount;

    public override int PartitionOf(int index) => request.Partitions?[index] ?? index;

    public override bool HasOutput(int index) => _finished.Contains(index);

    protected override void SetOutput(int index, object? output)
    {
        Results[index] = output;
        _finished.Add(index);
    }

    public override void DiscardOutputs()
    {
        _finished.Clear();
        _resultBytes = 0;
    }

    public override void Accept(int index, TaskOutcome outcome)
    {
        if (outcome.Metrics.ResultBytes > 0)
        {
            CheckResultSize(_resultBytes += outcome.Metrics.ResultBytes, Rdd.Context.Conf.Get(MaxResultSize));
        }

        base.Accept(index, outcome);
    }

    public static void CheckResultSize(long bytes, long limit)
    {
        if (limit > 0 && bytes > limit)
        {
            throw new FramesException(
                "RESULT_TOO_LARGE",
                $"The result is larger than the {limit} bytes of {MaxResultSize.Key}. "
                + "Save it to files, fetch it a partition at a time, or raise the limit.");
        }
    }
}
