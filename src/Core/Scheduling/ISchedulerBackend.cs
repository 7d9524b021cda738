using Frames.Core.Execution;

namespace Frames.Core.Scheduling;

/// <summary>Where tasks run. The scheduler calls it from its event loop, so no method may block for long.</summary>
internal interface ISchedulerBackend : IDisposable
{
    /// <summary>How many tasks can run at once.</summary>
    int Cores { get; }

    void Start(IExecutorEvents events);

    /// <summary>Starts a task. Its end is reported exactly once, unless its executor is lost first.</summary>
    void Launch(TaskDescription task, string executorId);

    /// <summary>Asks a task to stop. Its end is still reported.</summary>
    void Kill(long taskId, string executorId);

    /// <summary>Frees a shuffle's outputs on every executor. Any thread may call it.</summary>
    void RemoveShuffle(int shuffleId);

    /// <summary>Frees an RDD's cached partitions on every executor. Any thread may call it.</summary>
    void RemoveRdd(int rddId);
}

/// <summary>What a backend reports to the scheduler, from any thread.</summary>
internal interface IExecutorEvents
{
    void ExecutorAdded(string executorId, string host, int cores);

    void ExecutorLost(string executorId);

    void TaskEnded(long taskId, TaskOutcome outcome);
}
