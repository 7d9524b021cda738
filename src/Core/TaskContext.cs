using System.Collections.Concurrent;
using Frames.Core.Execution;
using Frames.Core.Files.Remote;
using Frames.Core.IO;
using Frames.Core.Memory;

namespace Frames.Core;

/// <summary>One attempt to compute one partition, as seen by the code that runs in it.</summary>
public sealed class TaskContext
{
    [ThreadStatic]
    private static TaskContext? _current;

    private readonly ConcurrentStack<Action> _completions = new();
    private readonly TaskMemory _memory;

    internal TaskContext(ExecutorEnv env, TaskDescription task, CancellationToken cancellationToken)
    {
        Env = env;
        TaskAttemptId = task.Id;
        StageId = task.Stage.StageId;
        PartitionId = task.Partition;
        AttemptNumber = task.Attempt;
        CancellationToken = cancellationToken;
        _memory = env.Memory.StartTask();
    }

    /// <summary>The task that runs on this thread, or null outside a task.</summary>
    public static TaskContext? Current
    {
        get => _current;
        internal set => _current = value;
    }

    /// <summary>The stage to which the task belongs.</summary>
    public int StageId { get; }

    /// <summary>The partition that the task computes.</summary>
    public int PartitionId { get; }

    /// <summary>How many attempts at this partition came before this one, in this run of the stage.</summary>
    public int AttemptNumber { get; }

    /// <summary>A number that no other attempt in the context has.</summary>
    public long TaskAttemptId { get; }

    /// <summary>Signals that the task's result is no longer wanted. Long loops should check it.</summary>
    public CancellationToken CancellationToken { get; }

    internal ExecutorEnv Env { get; }

    internal MemoryManager Memory => Env.Memory;

    internal TaskMetrics Metrics { get; } = new();

    internal Dictionary<int, IAccumulatorUpdate>? AccumulatorUpdates { get; set; }

    /// <summary>The file that <see cref="ReadAhead"/> holds ready for the task.</summary>
    internal RemoteFile? Fetched { get; set; }

    /// <summary>The warnings that the task has for a driver in another process.</summary>
    internal List<string> Warnings { get; } = [];

    /// <summary>Runs an action when the task ends, however it ends. The last one added runs first.</summary>
    public void OnCompletion(Action action)
    {
        ArgumentNullException.ThrowIfNull(action);
        _completions.Push(action);
    }

    /// <summary>Opens a reservation within this task's fair share. It is released when the task ends.</summary>
    internal MemoryReservation Reserve(string name) => Own(new MemoryReservation(Memory, _memory, name));

    /// <summary>Creates a scratch file that is deleted when the task ends.</summary>
    internal SpillFile CreateSpillFile() => Own(new SpillFile(Env.Scratch, Metrics));

    /// <summary>Disposes of a resource when the task ends.</summary>
    internal T Own<T>(T resource)
        where T : IDisposable
    {
        OnCompletion(resource.Dispose);
        return resource;
    }

    /// <summary>Runs every completion action, and returns the first exception that one of them threw.</summary>
    internal Exception? Complete()
    {
        Exception? first = null;
        while (_completions.TryPop(out var action))
        {
            try
            {
                action();
            }
            catch (Exception error)
            {
                first ??= error;
            }
        }

        Metrics.PeakMemoryBytes = _memory.Peak;
        (Metrics.PoolBytes, Metrics.PoolPeakBytes) = (Memory.Budget, Memory.Peak);
        Memory.EndTask();
        return first;
    }
}
