using Frames.Ui.Pages;
using Frames.Ui.Status;

namespace Frames.Ui.Web;

/// <summary>The applications that a site shows: one that runs, or those of a folder of logs.</summary>
internal interface IApplications
{
    IEnumerable<ApplicationData> List();

    ApplicationStatus? Find(string id);
}

/// <summary>An application that runs in this process.</summary>
internal sealed record LiveApplication(
    ApplicationStatus Status, Action<int> CancelJob, Func<string, Task<string?>> ReadLog) : IApplications
{
    public IEnumerable<ApplicationData> List() => [Status.Application];

    public ApplicationStatus? Find(string id) => id == Status.Application.Id ? Status : null;
}

/// <summary>The routes of an application's UI and of the history server.</summary>
internal sealed class Site(IApplications applications)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly LiveApplication? _live = applications as LiveApplication;

    public Reply Answer(Request request) => (request.Method, request.Path) switch
    {
        ("POST", ["app", var id, "jobs", var job, "cancel"]) when _live?.Find(id) is not null => Cancel(_live, job),
        (not "GET", _) => Reply.OnlyGet,
        (_, []) when _live is not null => ToJobs(_live),
        (_, []) => Reply.Page(HistoryPage.Of([.. applications.List()], request)),
        (_, ["app", var id, "executors", var executor]) => Log(id, executor, request),
        (_, ["app", var id, .. var rest]) => In(id, request, view => Reply.Page(view.PageAt(rest))),
        (_, ["api", "v1", "version"]) => Reply.Json(RestApi.Version),
        (_, ["api", "v1", "applications"]) => Reply.Json(RestApi.Applications(applications.List(), request)),
        (_, ["api", "v1", "applications", var id, "executors", var executor, "log"]) =>
            Reply.Json(ReadLog(id, executor) is { } log ? new { Log = log } : null),
        (_, ["api", "v1", "applications", var id, .. var rest]) =>
            In(id, request, view => Reply.Json(new RestApi(view.Status, request, view.Now).At(rest))),
        _ => Reply.NotFound,
    };

    private static Reply ToJobs(LiveApplication live) => Reply.Redirect($"{View.RootOf(live.Status.Application)}/jobs");

    private static Reply Cancel(LiveApplication live, string job)
    {
        live.CancelJob(Request.Id(job));
        return ToJobs(live);
    }

    // The executor is asked before the status is locked, so that events go on while it answers.
    private Reply Log(string id, string executorId, Request request)
    {
        var log = ReadLog(id, executorId);
        return In(id, request, view => view.Status.Executors.TryGetValue(executorId, out var executor)
            ? Reply.Page(view.Document("executors", new ResourcePages(view).Executor(executor, log)))
            : Reply.NotFound);
    }

    private string? ReadLog(string id, string executorId) =>
        _live?.Find(id) is not null && _live.ReadLog(executorId) is var asked && asked.Wait(Patience)
            ? asked.Result
            : null;

    private Reply In(string id, Request request, Func<View, Reply> answer)
    {
        if (applications.Find(id) is not { } status)
        {
            return Reply.NotFound;
        }

        lock (status.Gate)
        {
            return answer(new View(status, request, isLive: _live is not null));
        }
    }
}
