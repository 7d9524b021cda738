using Frames.Core.Execution;
using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>The pages about what an application runs with: its cached data, its executors and its settings.</summary>
internal sealed class ResourcePages(View view)
{
    public Html Storage()
    {
        var stored = view.Status.Storage.Values;
        var figures = Parts.Figures(
            ("RDDs and tables", Amounts.Count(stored.Count)), ("Size", Amounts.Bytes(stored.Sum(data => data.Bytes))));
        var table = new Table<StorageData>("Nothing is cached. Cache() and CACHE TABLE put data here.")
            .Text("Id", data => data.Id)
            .Wide("Name", data => Parts.Summary(data.Name))
            .Text("Level", data => data.Level)
            .Text("Partitions", data => Parts.Share(data.StoredPartitions, data.Partitions, Amounts.Count))
            .Number("Size when stored", data => data.Bytes, Amounts.Bytes);
        return $"<h1>Storage</h1>{figures}{table.Page(stored, view.Request)}";
    }

    public Html Executors()
    {
        var executors = view.Status.Executors.Values;
        var present = executors.Where(executor => executor.Left is null).ToList();
        var figures = Parts.Figures(
            ("Executors", Amounts.Count(present.Count)),
            ("Cores", Amounts.Count(present.Sum(executor => executor.Cores))),
            ("Tasks running", Amounts.Count(present.Sum(executor => executor.Totals.Running))),
            ("Gone", Amounts.Count(executors.Count - present.Count)));
        var table = new Table<ExecutorData>("No executor has joined.")
            .Text("Executor", executor => view.Link(executor.Id, executor.Id))
            .Wide("Host", executor => executor.Host)
            .Text("State", executor => Badge(executor))
            .Number("Cores", executor => executor.Cores)
            .Text("Peak memory", executor => Parts.Share(executor.PoolPeakBytes, executor.PoolBytes, Amounts.Bytes))
            .Number("Tasks", executor => executor.Totals.Succeeded)
            .Number("Failed", executor => executor.Totals.Failed)
            .Usage(executor => executor.Totals.Usage)
            .Text("", executor => view.Link(executor.Id, "Log"));
        return $"<h1>Executors</h1>{figures}{table.Page(executors, view.Request)}";
    }

    /// <param name="executor">The executor.</param>
    /// <param name="log">The end of what it has printed, or null if that cannot be had.</param>
    public Html Executor(ExecutorData executor, string? log)
    {
        var figures = Parts.Figures(
        [
            ("Cores", executor.Cores),
            ("Peak memory", Parts.Fraction(executor.PoolPeakBytes, executor.PoolBytes, Amounts.Bytes)),
            .. Measures.Figures(executor.Totals, Amounts.Count(executor.Totals.Succeeded)),
        ]);
        var output = log is not null ? $"<pre class='card log'><span>{log}</span></pre>" : Parts.Absent(
            executor.Id == LocalBackend.ExecutorId
                ? "Tasks run in the application's own process, and print where it does."
                : executor.Left is null && view.IsLive ? "The executor does not answer."
                : "Only an executor that runs can be asked for its log. The cluster may have kept its output.");
        return $"""
            <header><h1>Executor {executor.Id}<span>on {executor.Host}</span></h1>{Badge(executor)}</header>
            {figures}{Parts.Error(executor.Left?.Reason)}
            <h2>Log<span>The end of its standard output and error.</span></h2>{output}
            """;
    }

    public Html Settings()
    {
        var application = view.Status.Application;
        var table = new Table<KeyValuePair<string, string>>("All settings have their defaults.")
            .Text("Key", pair => Html.Of($"<code>{pair.Key}</code>"))
            .Wide("Value", pair => Html.Of($"<code>{pair.Value}</code>"));
        var figures =
            Parts.Figures(("Application", application.Id), ("Started (UTC)", Amounts.Time(application.Started)));
        return $"""
            <h1>Settings</h1>{figures}{table.Whole(view.Status.Settings)}
            {Parts.Note("These were set when the application started. Secrets are hidden.")}
            """;
    }

    private Html Badge(ExecutorData executor) => executor.Left is not null ? Parts.Badge("Gone", Tone.Bad)
        : view.IsLive ? Parts.Badge("Active", Tone.Good)
        : Parts.Badge(view.Status.Application.HasEnded ? "Stopped" : "Unknown", Tone.Quiet);
}
