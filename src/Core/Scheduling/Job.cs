using Frames.Core.Execution;
using Frames.Core.Shuffle;

namespace Frames.Core.Scheduling;

/// <summary>What to run: some work on partitions of an RDD (null means all of them).</summary>
internal sealed record JobRequest(Rdd Rdd, IStageWork Work, IReadOnlyList<int>? Partitions)
{
    /// <summary>
    /// The place in the user's program that started the job. Such a job runs the user's code, so its failure is
    /// explained in the user's terms, and reported without waiting for tasks that may never look at their token.
    /// </summary>
    public string? CallSite { get; init; }

    public Cultures Cultures { get; } = Cultures.Current;

    /// <summary>A job that only makes a shuffle's map outputs available.</summary>
    public static JobRequest ToMaterialize(ShuffleDependency shuffle) => new(shuffle.Parent, shuffle, null);
}

/// <summary>A request that the scheduler has accepted. Only the event loop changes it.</summary>
internal sealed class Job(int id, JobRequest request)
{
    private readonly TaskCompletionSource<object?[]> _completion =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    public int Id => id;

    public JobRequest Request => request;

    public Task<object?[]> Completion => _completion.Task;

    /// <summary>The stages that the job has needed so far. The first is its final stage.</summary>
    public List<Stage> Stages { get; } = [];

    public CancellationTokenRegistration Cancellation { get; set; }

    /// <summary>
    /// Why the job ended early. An <see cref="OperationCanceledException"/> means that it was cancelled.
    /// </summary>
    public Exception? Error { get; set; }

    /// <summary>Hands the result or the error to whoever waits for the job.</summary>
    public void Report()
    {
        Cancellation.Unregister();
        if (Error is null)
        {
            _completion.SetResult(Stages is [ResultStage stage, ..] ? stage.Results : []);
        }
        else if (Error is OperationCanceledException cancelled)
        {
            _completion.SetCanceled(cancelled.CancellationToken);
        }
        else
        {
            _completion.SetException(Error);
        }
    }
}
