using System.Diagnostics;
using Frames.Core.Execution;

namespace Frames.Core.Scheduling;

/// <summary>One attempt at a stage: the tasks that had no output when it began, and how far each has got.</summary>
internal sealed class TaskSet
{
    // A shorter task is never worth a copy: scheduling noise alone can make it several times the median.
    private static readonly TimeSpan _minSpeculationAge = TimeSpan.FromMilliseconds(100);

    private readonly TaskState[] _tasks;
    private readonly Queue<int> _pending = new();
    private readonly List<long> _durations = [];
    private readonly int _size;
    private Dictionary<string, Queue<int>>? _pendingByLocation;
    private int _pendingCount;

    public TaskSet(Stage stage)
    {
        Stage = stage;
        Plan = new StagePlan(stage.Id, stage.Work, stage.Rdd) { Cultures = stage.Jobs[0].Request.Cultures };
        JobId = stage.Jobs[0].Id;
        _tasks = new TaskState[stage.TaskCount];
        for (var index = 0; index < _tasks.Length; index++)
        {
            if (!stage.HasOutput(index))
            {
                Enqueue(index);
            }
        }

        _size = _pendingCount;
    }

    public Stage Stage { get; }

    public StagePlan Plan { get; }

    /// <summary>The oldest job that needs the stage, which sets its priority.</summary>
    public int JobId { get; }

    public HashSet<RunningTask> Running { get; } = [];

    public int PendingCount => _pendingCount;

    public bool IsFinished => _durations.Count == _size;

    /// <summary>Takes a waiting task, one that prefers the executor if there is any and locations are given.</summary>
    public (int Index, int Attempt) Take(Executor executor, ISchedulerBackend? locations)
    {
        var index = (locations is null
            ? null
            : TakeLocal(executor.Id, locations) ?? TakeLocal(executor.Host, locations)) ?? TakeFrom(_pending);
        return (index!.Value, _tasks[index.Value].Attempts++);
    }

    /// <summary>Records a success. False if another copy of the task got there first.</summary>
    public bool Succeed(RunningTask task)
    {
        ref var state = ref _tasks[task.Index];
        if (state.Succeeded)
        {
            return false;
        }

        _pendingCount -= state.Pending ? 1 : 0;
        (state.Succeeded, state.Pending) = (true, false);
        _durations.Add(Stopwatch.GetTimestamp() - task.Started);
        return true;
    }

    public bool HasSucceeded(int index) => _tasks[index].Succeeded;

    public bool WasCopied(int index) => _tasks[index].Copied;

    /// <summary>Records a failure, and returns how many the task has had.</summary>
    public int Fail(int index) => ++_tasks[index].Failures;

    public void Enqueue(int index)
    {
        if (!_tasks[index].Pending && !_tasks[index].Succeeded)
        {
            _tasks[index].Pending = true;
            _pendingCount++;
            _pending.Enqueue(index);
        }
    }

    /// <summary>Queues one copy of each task that has run much longer than most of the finished ones.</summary>
    public void Speculate(SchedulingPolicy policy)
    {
        if (_durations.Count < Math.Max(1, (int)(policy.SpeculationQuantile * _size)))
        {
            return;
        }

        _durations.Sort();
        var limit = Stopwatch.GetElapsedTime(0, _durations[_durations.Count / 2]) * policy.SpeculationMultiplier;
        foreach (var task in Running)
        {
            var age = Stopwatch.GetElapsedTime(task.Started);
            if (age > limit && age > _minSpeculationAge && !_tasks[task.Index].Copied)
            {
                _tasks[task.Index].Copied = true;
                Enqueue(task.Index);
            }
        }
    }

    private int? TakeLocal(string location, ISchedulerBackend locations)
    {
        _pendingByLocation ??= _pending
            .SelectMany(
                index => Lineage.PreferredLocations(Stage.Rdd, Stage.PartitionOf(index), locations),
                (index, place) => (Index: index, Place: place))
            .GroupBy(entry => entry.Place, entry => entry.Index)
            .ToDictionary(group => group.Key, group => new Queue<int>(group));
        return _pendingByLocation.TryGetValue(location, out var queue) ? TakeFrom(queue) : null;
    }

    // A task may stand in several queues. Taking it from one leaves stale entries in the others, skipped here.
    private int? TakeFrom(Queue<int> queue)
    {
        while (queue.TryDequeue(out var index))
        {
            if (_tasks[index].Pending)
            {
                _tasks[index].Pending = false;
                _pendingCount--;
                return index;
            }
        }

        return null;
    }

    private struct TaskState
    {
        public int Attempts;
        public int Failures;
        public bool Pending;
        public bool Succeeded;
        public bool Copied;
    }
}

/// <summary>A place where tasks run, and how many more it can take.</summary>
internal sealed class Executor(string id, string host, int cores)
{
    public string Id => id;

    public string Host => host;

    public int FreeCores { get; set; } = cores;
}

/// <summary>An attempt that was launched and has not been reported to have ended.</summary>
internal sealed class RunningTask(long id, TaskSet set, int index, int attempt, Executor executor)
{
    public long Id => id;

    public TaskSet Set => set;

    public int Index => index;

    public int Partition => set.Stage.PartitionOf(index);

    public int Attempt => attempt;

    public Executor Executor => executor;

    public long Started { get; } = Stopwatch.GetTimestamp();
}
