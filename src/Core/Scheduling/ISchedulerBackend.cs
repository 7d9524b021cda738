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

    /// <summary>Says that no more tasks of a stage will be launched.</summary>
    void Retire(StagePlan stage)
    {
    }

    /// <summary>Says how many tasks wait for a core.</summary>
    void ReportBacklog(int tasks)
    {
    }

    /// <summary>The executors that have a partition in their cache.</summary>
    IReadOnlyList<string> CacheLocations(int rddId, int partition) => [];

    /// <summary>
    /// The end of what an executor has printed. Null if it is gone, or is this process. Any thread may call it.
    /// </summary>
    Task<string?> ReadLog(string executorId) => Task.FromResult<string?>(null);

    /// <summary>
    /// Frees a shuffle, a cached RDD or a broadcast variable on every executor. Any thread may call it.
    /// </summary>
    void Remove(int id);
}

/// <summary>What a backend reports to the scheduler, from any thread.</summary>
internal interface IExecutorEvents
{
    void ExecutorAdded(string executorId, string host, int cores);

    void ExecutorLost(string executorId, string reason);

    /// <summary>No task can ever run again, so every job fails with this error, now and from now on.</summary>
    void Abort(FramesException error);

    void TaskEnded(long taskId, TaskOutcome outcome);
}
