using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using Frames.Ui.Pages;
using Frames.Ui.Status;

namespace Frames.Ui.Web;

/// <summary>The applications that a site shows: one that runs, or those of a folder of logs.</summary>
internal interface IApplications
{
    /// <summary>Null if the applications are not live.</summary>
    Action<int>? CancelJob { get; }

    IEnumerable<ApplicationData> List();

    ApplicationStatus? Find(string id);
}

/// <summary>The routes of the pages and of <c>/api/v1</c>.</summary>
internal sealed class Site(IApplications applications)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseUpper) },
    };

    private bool IsLive => applications.CancelJob is not null;

    public Reply Answer(string method, string[] path) => (method, path) switch
    {
        ("POST", ["app", var id, "jobs", var job, "cancel"]) when IsLive =>
            In(id, status => Cancel(status, Number(job))),
        (not "GET", _) => new("Only GET is answered here.", Status: HttpStatusCode.MethodNotAllowed),
        (_, []) when IsLive => Reply.Redirect($"/app/{applications.List().Single().Id}/jobs"),
        (_, []) => Page(Layout.Applications(applications.List())),
        (_, ["site.css"]) => Resource(path[0], "text/css"),
        (_, ["live.js"]) => Resource(path[0], "text/javascript"),
        (_, ["app", var id, .. var rest]) => In(id, status => Page(PageAt(status, rest))),
        (_, ["api", "v1", "applications"]) => Data(applications.List()),
        (_, ["api", "v1", "applications", var id, .. var rest]) => In(id, status => Data(DataAt(status, rest))),
        _ => Reply.NotFound,
    };

    private static object? DataAt(ApplicationStatus status, string[] path) => path switch
    {
        [] => status.Application,
        ["jobs"] => status.Jobs.Values.Reverse(),
        ["jobs", var id] => status.Jobs.GetValueOrDefault(Number(id)),
        ["stages"] => status.Stages.Values.Reverse(),
        ["stages", var id] => status.Stages.TryGetValue(Number(id), out var stage) ? new[] { stage } : null,
        ["stages", var id, "0"] => status.Stages.GetValueOrDefault(Number(id)),
        ["stages", var id, "0", "taskList"] => status.Stages.GetValueOrDefault(Number(id))?.Tasks,
        ["executors"] => status.Executors.Values.Where(executor => executor.RemoveReason is null),
        ["allexecutors"] => status.Executors.Values,
        ["storage", "rdd"] => status.Storage.Values,
        ["environment"] => new { SparkProperties = status.Settings.Select(pair => new[] { pair.Key, pair.Value }) },
        ["sql"] => status.Queries.Values,
        ["sql", var id] => status.Queries.GetValueOrDefault(Number(id)),
        _ => null,
    };

    private static int Number(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : -1;

    private static Reply Page(Html? page) => page is { } html ? new(html.ToString(), "text/html") : Reply.NotFound;

    private static Reply Data(object? data) =>
        data is null ? Reply.NotFound : new(JsonSerializer.Serialize(data, Json), "application/json");

    private static Reply Resource(string name, string contentType)
    {
        using var reader = new StreamReader(typeof(Site).Assembly.GetManifestResourceStream(name)!);
        return new(reader.ReadToEnd(), contentType);
    }

    private Html? PageAt(ApplicationStatus status, string[] path)
    {
        var pages = new ApplicationPages(status, IsLive);
        var body = path switch
        {
            ["jobs"] => pages.Jobs(),
            ["jobs", var id] when status.Jobs.TryGetValue(Number(id), out var job) => pages.Job(job),
            ["stages"] => pages.Stages(),
            ["stages", var id] when status.Stages.TryGetValue(Number(id), out var stage) => pages.Stage(stage),
            ["sql"] => pages.Queries(),
            ["sql", var id] when status.Queries.TryGetValue(Number(id), out var query) => pages.Query(query),
            ["storage"] => pages.Storage(),
            ["executors"] => pages.Executors(),
            ["settings"] => pages.Settings(),
            _ => (Html?)null,
        };
        return body is { } found ? Layout.Application(status.Application, path[0], found, IsLive) : null;
    }

    private Reply Cancel(ApplicationStatus status, int job)
    {
        applications.CancelJob!(job);
        return Reply.Redirect($"/app/{status.Application.Id}/jobs");
    }

    private Reply In(string id, Func<ApplicationStatus, Reply> answer)
    {
        if (applications.Find(id) is not { } status)
        {
            return Reply.NotFound;
        }

        lock (status.Gate)
        {
            return answer(status);
        }
    }
}
