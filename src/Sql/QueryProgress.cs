using Frames.Core.Events;

namespace Frames.Sql;

/// <summary>How far a query has come. Its stages are planned as it runs, so the total grows.</summary>
/// <param name="CompletedTasks">The tasks that have ended well.</param>
/// <param name="TotalTasks">The tasks of the stages that have started.</param>
public readonly record struct QueryProgress(int CompletedTasks, int TotalTasks);

/// <summary>Follows the jobs that were started with one cancellation token, among all events of a context.</summary>
internal sealed class ProgressListener(CancellationToken owner, IProgress<QueryProgress> progress)
{
    private readonly HashSet<int> _jobs = [];
    private readonly HashSet<int> _stages = [];
    private readonly HashSet<long> _tasks = [];
    private QueryProgress _latest;

    public void Hear(FramesEvent heard)
    {
        switch (heard)
        {
            case JobStarted job when job.Owner == owner:
                _jobs.Add(job.JobId);
                break;
            case StageStarted stage when _jobs.Contains(stage.JobId):
                _stages.Add(stage.StageId);
                progress.Report(_latest = _latest with { TotalTasks = _latest.TotalTasks + stage.TaskCount });
                break;
            case TaskStarted task when _stages.Contains(task.StageId):
                _tasks.Add(task.TaskId);
                break;
            case TaskEnded task when _tasks.Remove(task.TaskId) && task.Error is null:
                progress.Report(_latest = _latest with { CompletedTasks = _latest.CompletedTasks + 1 });
                break;
        }
    }
}
