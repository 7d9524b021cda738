using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>The body of each page about one application.</summary>
internal sealed class ApplicationPages(ApplicationStatus status, bool isLive)
{
    private const int LongestSummary = 140;

    private static readonly (string Name, double Share)[] Quantiles =
        [("Shortest", 0), ("First quartile", 0.25), ("Median", 0.5), ("Third quartile", 0.75), ("Longest", 1)];

    private DateTimeOffset Now => isLive ? DateTimeOffset.UtcNow : status.LastEvent;

    public Html Jobs() => $"<h1>Jobs</h1>{JobTable(status.Jobs.Values.Reverse())}";

    public Html Job(JobData job)
    {
        var queries = status.Queries.Values.Where(query => query.JobIds.Contains(job.JobId))
            .Select(query => Html.Of($"<p>It is a part of {Link("sql", query.Id, $"query {query.Id}")}.</p>"));
        var graphs = StagesOf(job)
            .Select(stage => Html.Of($"<h2>Stage {stage.StageId}</h2>{Drawings.Graph(stage.Rdds)}"));
        return $"<h1>Job {job.JobId}: {job.Name}</h1>{Summary(job)}{queries}{StageTable(StagesOf(job))}{graphs}";
    }

    public Html Stages() => $"<h1>Stages</h1>{StageTable(status.Stages.Values.Reverse())}";

    public Html Stage(StageData stage)
    {
        var tasks = Html.Table(
            stage.Tasks,
            [
                ("Partition", task => task.Index),
                ("Attempt", task => task.Attempt),
                ("Executor", task => task.ExecutorId),
                ("State", work => State(work)),
                .. Totals<TaskData>(task => task.Totals),
                ("Error", task => task.Error),
            ]);
        var note = stage.Tasks.Count < stage.Totals.CompletedTasks + stage.Totals.FailedTasks
            ? Html.Of($"<p class=note>The details below are of the first {stage.Tasks.Count} tasks.</p>")
            : Html.Empty;
        return $"""
            <h1>Stage {stage.StageId}: {stage.Name}</h1>{StageTable([stage])}{note}
            <h2>Timeline</h2>{Drawings.Timeline(stage.Tasks, Now)}<h2>Skew</h2>{Skew(stage)}
            <h2>RDDs</h2>{Drawings.Graph(stage.Rdds)}<h2>Tasks</h2>{tasks}
            """;
    }

    public Html Queries() => Titled("Queries", Html.Table(
        status.Queries.Values.Reverse(),
        ("Query", query => query.Id),
        ("Plan", query => Link("sql", query.Id, query.Description)),
        ("Started", query => Layout.Time(query.SubmissionTime)),
        ("Duration", query => Duration(query)),
        ("State", work => State(work)),
        ("Jobs", query => query.JobIds.Count)));

    public Html Query(QueryData query)
    {
        var jobs = JobTable(query.JobIds.Where(status.Jobs.ContainsKey).Select(id => status.Jobs[id]));
        return $"<h1>Query {query.Id}</h1>{Summary(query)}{Drawings.Graph(query.Nodes)}<h2>Jobs</h2>{jobs}";
    }

    public Html Storage() => Titled("Cached RDDs", Html.Table(
        status.Storage.Values,
        ("RDD", rdd => rdd.Id),
        ("Name", rdd => rdd.Name),
        ("Level", rdd => rdd.Details),
        ("Partitions stored so far", rdd => rdd.PartitionsStored)));

    public Html Executors() => Titled("Executors", Html.Table(
        status.Executors.Values,
        [
            ("Executor", executor => executor.Id),
            ("Host", executor => executor.Host),
            ("State", executor => executor.RemoveReason ?? (status.Application.Completed ? "Stopped" : "Active")),
            ("Cores", executor => executor.TotalCores),
            ("Tasks done", executor => executor.Totals.CompletedTasks),
            ("Failed", executor => executor.Totals.FailedTasks),
            .. Totals<ExecutorData>(executor => executor.Totals),
        ]));

    public Html Settings() =>
        Titled("Settings", Html.Table(status.Settings, ("Key", pair => pair.Key), ("Value", pair => pair.Value)));

    private static Html Titled(string title, Html body) => $"<h1>{title}</h1>{body}";

    private static Html State(Work work) => $"<span class={work.Status}>{work.Status}</span>";

    private static Html Bar(int done, int total) =>
        $"<progress value={done} max={Math.Max(1, total)}></progress> {done}/{total}";

    private static (string, Func<T, object?>)[] Totals<T>(Func<T, TaskTotals> of) =>
    [
        ("Task time", item => Layout.Duration(of(item).Duration)),
        ("Shuffle read", item => Layout.Bytes(of(item).ShuffleReadBytes)),
        ("Shuffle write", item => Layout.Bytes(of(item).ShuffleWriteBytes)),
        ("Spill", item => Layout.Bytes(of(item).DiskBytesSpilled)),
        ("Peak task memory", item => Layout.Bytes(of(item).PeakExecutionMemory)),
    ];

    private static Html Skew(StageData stage)
    {
        var times = stage.Tasks.Where(task => task.Status == Progress.Succeeded)
            .Select(task => task.Totals.Duration).Order().ToList();
        return Html.Table(
            times.Count == 0 ? [] : Quantiles,
            ("Task", quantile => quantile.Name),
            ("Time", quantile => Layout.Duration(
                quantile.Share == 1 ? stage.Totals.LongestDuration : times[(int)(quantile.Share * times.Count)])));
    }

    private IEnumerable<StageData> StagesOf(JobData job) =>
        job.StageIds.Where(status.Stages.ContainsKey).Select(id => status.Stages[id]);

    private Html Link(string tab, int id, string text)
    {
        var summary = text.Length > LongestSummary ? text[..LongestSummary] + "…" : text;
        return $"<a href='{Layout.RootOf(status.Application)}/{tab}/{id}'>{summary}</a>";
    }

    private Html Duration(Work work) =>
        Layout.Duration(((work.CompletionTime ?? Now) - work.SubmissionTime).TotalMilliseconds);

    private Html Summary(Work work) =>
        $"<p>{State(work)} · {Duration(work)} · started {Layout.Time(work.SubmissionTime)}</p><p "
        + $"class=Failed>{work.Error}</p>";

    private Html CancelButton(JobData job) => !isLive || job.Status != Progress.Running ? Html.Empty : Html.Of($"""
        <form method=post action='{Layout.RootOf(status.Application)}/jobs/{job.JobId}/cancel'>
        <button>Cancel</button></form>
        """);

    private Html JobTable(IEnumerable<JobData> jobs) => Html.Table(
        jobs,
        ("Job", job => job.JobId),
        ("Name", job => Link("jobs", job.JobId, job.Name)),
        ("Started", job => Layout.Time(job.SubmissionTime)),
        ("Duration", job => Duration(job)),
        ("State", work => State(work)),
        ("Stages", job => job.StageIds.Count),
        ("Tasks", job =>
            Bar(StagesOf(job).Sum(stage => stage.Totals.CompletedTasks), StagesOf(job).Sum(stage => stage.NumTasks))),
        ("", job => CancelButton(job)));

    private Html StageTable(IEnumerable<StageData> stages) => Html.Table(
        stages,
        [
            ("Stage", stage => stage.StageId),
            ("Name", stage => Link("stages", stage.StageId, stage.Name)),
            ("Job", stage => Link("jobs", stage.JobId, $"{stage.JobId}")),
            ("Duration", stage => Duration(stage)),
            ("State", work => State(work)),
            ("Tasks", stage => Bar(stage.Totals.CompletedTasks, stage.NumTasks)),
            .. Totals<StageData>(stage => stage.Totals),
        ]);
}
