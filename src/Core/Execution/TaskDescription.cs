namespace Frames.Core.Execution;

/// <summary>What every task of a stage does with its partition.</summary>
internal interface IStageWork
{
    object? Run(TaskContext task);
}

/// <summary>The work of a job's last stage: a function of the partition's items.</summary>
internal sealed class ResultWork<T, TResult>(Rdd<T> rdd, Func<TaskContext, IEnumerable<T>, TResult> function)
    : IStageWork
{
    public object? Run(TaskContext task) => function(task, rdd.Iterate(task.PartitionId, task));
}

/// <summary>What the tasks of one attempt at a stage have in common. An executor is sent it once.</summary>
/// <param name="stageId">The stage.</param>
/// <param name="work">What its tasks do.</param>
/// <param name="rdd">The last RDD of the stage, which only the driver knows.</param>
internal sealed class StagePlan(int stageId, IStageWork work, Rdd? rdd)
{
    public int StageId => stageId;

    public IStageWork Work => work;

    public Rdd? Rdd => rdd;

    /// <summary>Those of the thread that started the job, for the user's code. The engine never reads them.</summary>
    public Cultures Cultures { get; init; } = Cultures.Invariant;
}

/// <summary>All that an executor is told about a task.</summary>
internal sealed record TaskDescription(long Id, int Partition, int Attempt, StagePlan Stage)
{
    /// <summary>
    /// Runs the task on this thread. Whatever happens, its resources are freed and nothing is thrown.
    /// </summary>
    public TaskOutcome Run(ExecutorEnv env, CancellationToken cancellationToken)
    {
        var task = new TaskContext(env, this, cancellationToken);
        object? result = null;
        Exception? error = null;
        TaskContext.Current = task;
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            using var scope = Stage.Cultures.Enter();
            result = Stage.Work.Run(task);
        }
        catch (Exception thrown)
        {
            error = thrown;
        }

        var cleanupError = task.Complete();
        TaskContext.Current = null;
        return new TaskOutcome(result, error ?? cleanupError, task.Metrics, task.AccumulatorUpdates?.Values.ToArray())
        {
            Warnings = task.Warnings.Count == 0 ? null : [.. task.Warnings],
        };
    }
}

/// <summary>How a task ended: with a result, or with an error.</summary>
internal sealed record TaskOutcome(
    object? Result, Exception? Error, TaskMetrics Metrics, IAccumulatorUpdate[]? Updates = null)
{
    /// <inheritdoc cref="TaskContext.Warnings"/>
    public string[]? Warnings { get; init; }
}

/// <summary>What one task added to one accumulator.</summary>
internal interface IAccumulatorUpdate
{
    /// <summary>Merges the additions into the driver's value.</summary>
    void Apply();

    /// <summary>The same additions, after their journey, joined with the driver's own accumulator.</summary>
    IAccumulatorUpdate Rejoin(Func<int, ISharedVariable> find);
}
