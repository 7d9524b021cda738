using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>The list of jobs, and the page of one.</summary>
internal sealed class JobPages(View view)
{
    public Html List()
    {
        var jobs = View.InOrder(view.Status.Jobs.Values);
        return $"{view.Tally("Jobs", jobs)}{Table(namesQueries: true).Page(jobs, view.Request)}";
    }

    public Html One(JobData job)
    {
        var stages = view.Status.StagesOf(job).ToList();
        var query = QueryOf(job) is { } owner
            ? Html.Of($"<p>Part of {view.Link("sql", owner.Id, $"query {owner.Id}")}</p>")
            : Html.Empty;
        var figures = Measures.Figures(job.Totals, job.TaskCount);
        return $"""
            {view.Heading("Job", job, job.Name, $"{query}{CancelButton(job)}", figures)}
            <h2>Stages</h2>{new StagePages(view).Table().Page(stages, view.Request)}
            {new RddGraph(view, stages).Draw()}
            """;
    }

    public Table<JobData> Table(bool namesQueries) => new Table<JobData>("No job has started.")
        .Text("Job", job => job.Id)
        .Wide("Name", job =>
            Html.Of($"{view.Link("jobs", job.Id, job.Name)}{(namesQueries ? QueryLine(job) : Html.Empty)}"))
        .Text("State", job => Html.Of($"{view.Badge(job.State)}{CancelButton(job)}"))
        .Text("Tasks", job => Measures.Bar(job, job.Totals, job.TaskCount))
        .Number("Stages", job => job.StageIds.Count)
        .Number("Duration", job => job.MillisecondsAt(view.Now), Amounts.Duration)
        .Text("Started (UTC)", job => Amounts.Time(job.Started));

    private QueryData? QueryOf(JobData job) => job.QueryId is { } id ? view.Status.Queries.GetValueOrDefault(id) : null;

    private Html QueryLine(JobData job)
    {
        if (QueryOf(job) is not { } query)
        {
            return Html.Empty;
        }

        var about = query.Text == job.Name ? "" : $": {QueryPages.Describe(query)}";
        return $"<small>{view.Link("sql", query.Id, $"query {query.Id}{about}")}</small>";
    }

    private Html CancelButton(JobData job) => view.IsLive && job.State == Progress.Running
        ? $"<form method=post action='{view.Root}/jobs/{job.Id}/cancel'><button>Cancel</button></form>"
        : Html.Empty;
}
