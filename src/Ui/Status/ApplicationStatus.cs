using Frames.Core.Events;

namespace Frames.Ui.Status;

/// <summary>
/// What is known of an application, built from its events, live or replayed. It forgets the oldest, so its size is
/// bounded. A reader holds <see cref="Gate"/>.
/// </summary>
internal sealed class ApplicationStatus
{
    public const int MostOfAKind = 1000;
    public const int MostTasksOfAStage = 1000;

    private const int MostTasks = 50_000;

    private readonly Dictionary<long, (TaskData Task, StageData Stage)> _running = [];
    private readonly Queue<StageData> _stagesWithTasks = [];
    private int _listedTasks;

    public Lock Gate { get; } = new();

    public ApplicationData Application { get; private set; } = new("", "", default, Completed: false);

    public DateTimeOffset LastEvent { get; private set; }

    public Dictionary<string, string> Settings { get; private set; } = [];

    public OrderedDictionary<int, JobData> Jobs { get; } = [];

    public OrderedDictionary<int, StageData> Stages { get; } = [];

    public OrderedDictionary<int, QueryData> Queries { get; } = [];

    public OrderedDictionary<string, ExecutorData> Executors { get; } = [];

    public OrderedDictionary<int, StorageData> Storage { get; } = [];

    public void Apply(FramesEvent heard)
    {
        lock (Gate)
        {
            LastEvent = heard.Time;
            ApplyToWork(heard);
            ApplyToApplication(heard);
        }
    }

    private static T Keep<TKey, T>(OrderedDictionary<TKey, T> items, TKey key, T item)
        where TKey : notnull
    {
        items[key] = item;
        if (items.Count > MostOfAKind)
        {
            items.RemoveAt(0);
        }

        return item;
    }

    private void ApplyToApplication(FramesEvent heard)
    {
        switch (heard)
        {
            case ApplicationStarted started:
                (Application, Settings) = (new(started.Id, started.Name, started.Time, false), started.Settings);
                break;
            case ApplicationEnded:
                Application = Application with { Completed = true };
                break;
            case ExecutorJoined executor:
                Keep(Executors, executor.ExecutorId, new(executor.ExecutorId, executor.Host, executor.Cores));
                break;
            case ExecutorLeft executor:
                Executors.GetValueOrDefault(executor.ExecutorId)?.RemoveReason = executor.Reason;
                break;
            case StorageFreed freed:
                Storage.Remove(freed.Id);
                break;
        }
    }

    private void ApplyToWork(FramesEvent heard)
    {
        switch (heard)
        {
            case JobStarted job:
                Keep(Jobs, job.JobId, new(job));
                break;
            case JobEnded job:
                Jobs.GetValueOrDefault(job.JobId)?.End(job.Time, job.Error);
                break;
            case StageStarted stage:
                Keep(Stages, stage.StageId, new(stage));
                Jobs.GetValueOrDefault(stage.JobId)?.StageIds.Remove(stage.StageId);
                Jobs.GetValueOrDefault(stage.JobId)?.StageIds.Add(stage.StageId);
                break;
            case StageDescribed stage:
                Stages.GetValueOrDefault(stage.StageId)?.Rdds = stage.Rdds;
                break;
            case StageEnded stage:
                Stages.GetValueOrDefault(stage.StageId)?.End(stage.Time, stage.Succeeded ? null : "It did not finish.");
                break;
            case TaskStarted task when Stages.TryGetValue(task.StageId, out var stage):
                _running[task.TaskId] = (new(task), stage);
                List(_running[task.TaskId].Task, stage);
                break;
            case TaskMeasured task when _running.Remove(task.TaskId, out var started):
                EndTask(task, started.Task, started.Stage);
                break;
            case QueryJobSubmitted job when QueryOf(job.QueryId, job.Time).JobIds is { Count: < MostOfAKind } jobs:
                jobs.Add(job.JobId);
                break;
            case QueryUpdated update:
                Update(QueryOf(update.QueryId, update.Time), update);
                break;
        }
    }

    private QueryData QueryOf(int id, DateTimeOffset now) =>
        Queries.GetValueOrDefault(id) ?? Keep(Queries, id, new(id, now));

    private void Update(QueryData query, QueryUpdated update)
    {
        query.Nodes = update.Plan;
        if (update.HasEnded)
        {
            query.End(update.Time, query.JobIds.Select(id => Jobs.GetValueOrDefault(id)?.Error).LastOrDefault());
        }
    }

    private void EndTask(TaskMeasured measured, TaskData task, StageData stage)
    {
        task.End(measured.Time, measured.Error);
        task.Totals.Add(measured);
        stage.Totals.Add(measured);
        Executors.GetValueOrDefault(task.ExecutorId)?.Totals.Add(measured);
        foreach (var id in measured.CachedRdds)
        {
            var rdd = stage.Rdds.FirstOrDefault(node => node.Id == id);
            (Storage.GetValueOrDefault(id)
                ?? Keep(Storage, id, new(id, rdd?.Name ?? "", rdd?.Details ?? ""))).PartitionsStored++;
        }
    }

    private void List(TaskData task, StageData stage)
    {
        if (stage.Tasks.Count == MostTasksOfAStage)
        {
            return;
        }

        if (stage.Tasks.Count == 0)
        {
            _stagesWithTasks.Enqueue(stage);
        }

        stage.Tasks.Add(task);
        if (++_listedTasks > MostTasks || _stagesWithTasks.Count > MostOfAKind)
        {
            var oldest = _stagesWithTasks.Dequeue().Tasks;
            _listedTasks -= oldest.Count;
            oldest.Clear();
        }
    }
}
