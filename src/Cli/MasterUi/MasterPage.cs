using Frames.Cluster.Standalone;
using Frames.Cluster.Submission;
using Frames.Core.Configuration;
using Frames.Ui.Markup;
using Frames.Ui.Web;

namespace Frames.Cli.MasterUi;

/// <summary>A master's one page: its workers, applications and drivers.</summary>
internal static class MasterPage
{
    /// <param name="url">Where workers and applications call the master.</param>
    /// <param name="cluster">What it knows, or null while it stands by.</param>
    /// <param name="request">Picks a page of the applications.</param>
    public static Html Of(string url, MasterSnapshot? cluster, Request request)
    {
        var badge = cluster is null ? Parts.Badge("Standby", Tone.Quiet) : Parts.Badge("Active", Tone.Good);
        var body = cluster is null
            ? Parts.Absent("Only the active master knows the workers and applications.")
            : Body(cluster, request);
        return Layout.Document(
            "Master", Html.Empty, $"<header><h1>Master<span>{url}</span></h1>{badge}</header>{body}", refreshes: true);
    }

    private static Html Body(MasterSnapshot cluster, Request request)
    {
        var workers = cluster.Workers;
        var figures = Parts.Figures(
            ("Workers", workers.Length),
            ("Cores in use", Parts.Fraction(workers.Sum(w => w.UsedCores), workers.Sum(w => w.Cores), Amounts.Count)),
            ("Memory granted",
                Parts.Fraction(workers.Sum(w => w.UsedMemoryBytes), workers.Sum(w => w.MemoryBytes), Amounts.Bytes)),
            ("Applications", cluster.Applications.Length));
        return $"""
            {figures}<h2>Workers</h2>{Workers().Whole(workers)}
            <h2>Applications</h2>{Applications().Page([.. cluster.Applications, .. cluster.Ended.Reverse()], request)}
            <h2>Drivers</h2>{Drivers().Whole(cluster.Drivers.Reverse())}
            """;
    }

    private static Table<WorkerSummary> Workers() => new Table<WorkerSummary>("No worker has joined.")
        .Text("Worker", worker => worker.Id)
        .Wide("Host", worker => worker.Host)
        .Text("Cores", worker => Parts.Share(worker.UsedCores, worker.Cores, Amounts.Count))
        .Text("Memory", worker => Parts.Share(worker.UsedMemoryBytes, worker.MemoryBytes, Amounts.Bytes))
        .Number("Processes", worker => worker.Processes);

    private static Table<ApplicationSummary> Applications() => new Table<ApplicationSummary>("No application has come.")
        .Wide("Application", application => Named(application.Name, application.Id))
        .Text("State", application => Parts.Badge(application.State.ToString(), application.State switch
        {
            ApplicationState.Running => Tone.Busy,
            ApplicationState.Finished => Tone.Good,
            _ => Tone.Quiet,
        }))
        .Number("Executors", application => application.Executors)
        .Number("Cores", application => application.Cores)
        .Number("Memory", application => application.MemoryBytes, Amounts.Bytes)
        .Number("Duration", application => application.Duration.TotalMilliseconds, Amounts.Duration)
        .Text("Submitted (UTC)", application => Amounts.Time(application.Submitted));

    private static Table<DriverSummary> Drivers() => new Table<DriverSummary>("None was submitted in cluster mode.")
        .Text("Driver", driver => Named(driver.Name, driver.Id))
        .Text("State", driver => Parts.Badge(driver.Status.State.ToString(), driver.Status.State switch
        {
            DriverState.Running => Tone.Busy,
            DriverState.Finished => Tone.Good,
            DriverState.Failed => Tone.Bad,
            _ => Tone.Quiet,
        }))
        .Wide("Details", driver => Html.Of($"<span title='{driver.Status.Details}'>{driver.Status.Details}</span>"));

    private static Html Named(string name, string id) => Html.Of($"{Secrets.Scrub(name)}<small>{id}</small>");
}
