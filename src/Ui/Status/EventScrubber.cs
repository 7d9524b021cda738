using System.Text.RegularExpressions;
using Frames.Core.Configuration;
using Frames.Core.Events;

namespace Frames.Ui.Status;

/// <summary>
/// Takes secrets out of events before a page or a log gets them. An error of a private query may quote any of its
/// values, so only its class is kept. Jobs that write or page a query's rows do not name it, so that holds for every
/// job that starts while it runs.
/// </summary>
internal sealed partial class EventScrubber
{
    private readonly HashSet<int> _queries = [];
    private readonly HashSet<int> _jobs = [];
    private readonly HashSet<int> _stages = [];
    private readonly HashSet<long> _tasks = [];

    [GeneratedRegex(@"\[[A-Z][A-Z0-9_.]*\] ")]
    private static partial Regex ErrorClass { get; }

    public FramesEvent Scrub(FramesEvent heard)
    {
        _ = heard switch
        {
            QueryUpdated { IsPrivate: true, HasEnded: false } query => _queries.Add(query.QueryId),
            QueryUpdated query => _queries.Remove(query.QueryId),
            JobStarted job when _queries.Count > 0 => _jobs.Add(job.JobId),
            StageStarted stage when _jobs.Contains(stage.JobId) => _stages.Add(stage.StageId),
            TaskStarted task when _stages.Contains(task.StageId) => _tasks.Add(task.TaskId),
            _ => false,
        };
        return heard switch
        {
            ApplicationStarted application => application with { Name = Secrets.Scrub(application.Name) },
            JobStarted job => job with { Description = Secrets.Scrub(job.Description) },
            JobEnded job => job with { Error = Error(job.Error, _jobs.Contains(job.JobId)) },
            StageStarted stage => stage with { Name = Secrets.Scrub(stage.Name) },
            StageDescribed stage => stage with { Rdds = [.. stage.Rdds.Select(Scrub)] },
            TaskEnded task => task with { Error = Error(task.Error, _tasks.Remove(task.TaskId)) },
            ExecutorLeft executor => executor with { Reason = Secrets.Scrub(executor.Reason) },
            TableCached table => table with { Name = Secrets.Scrub(table.Name) },
            _ => heard,
        };
    }

    /// <summary>An executor's log. Its errors name no query, so one private query hides them all.</summary>
    public string ScrubLog(string log) =>
        string.Join('\n', log.Split('\n').Select(line => Error(line, _jobs.Count > 0 && ErrorClass.IsMatch(line))));

    private static GraphNode Scrub(GraphNode node) =>
        node with { Name = Secrets.Scrub(node.Name), Details = Secrets.Scrub(node.Details) };

    private static string? Error(string? message, bool isPrivate) =>
        message is null ? null
        : isPrivate || Secrets.NamesCipher(message) ? ErrorClass.Match(message).Value + Secrets.Mask
        : Secrets.Scrub(message);
}
