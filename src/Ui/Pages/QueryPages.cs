using Frames.Core.Events;
using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>The list of queries, and the page of one with its plan.</summary>
internal sealed class QueryPages(View view)
{
    public static string Describe(QueryData query) =>
        query.Text ?? $"DataFrame: {new PlanGraph(query.Plan, isMeasured: false).Sources}";

    public Html List()
    {
        var queries = View.InOrder(view.Status.Queries.Values);
        var table = new Table<QueryData>("No query has started.")
            .Text("Query", query => query.Id)
            .Wide("Statement", query => view.Link("sql", query.Id, Describe(query)))
            .Text("State", query => view.Badge(query.State))
            .Number("Jobs", query => query.JobIds.Count)
            .Number("Duration", query => query.MillisecondsAt(view.Now), Amounts.Duration)
            .Text("Started (UTC)", query => Amounts.Time(query.Started));
        return $"{view.Tally("Queries", queries)}{table.Page(queries, view.Request)}";
    }

    public Html One(QueryData query)
    {
        var jobs = view.Status.JobsOf(query).ToList();
        var usage = jobs.Aggregate(default(TaskUsage), (sum, job) => sum + job.Totals.Usage);
        (string, object?)[] figures =
        [
            ("Task time", Amounts.Duration(usage.Milliseconds)),
            ("Tasks done", Amounts.Count(jobs.Sum(job => job.Totals.Succeeded))),
            ("Shuffle write", Amounts.Bytes(usage.ShuffleWriteBytes)),
            ("Spill", Amounts.Bytes(usage.SpilledBytes)),
        ];
        var isMeasured = query.Ended is not null;
        var legend = isMeasured
            ? "A thicker line carries more rows. A bar is an operator's share of the time."
            : "Rows and times come when the query ends.";
        var operators = new Table<GraphNode>("There is no plan yet.")
            .Text("Operator", node => node.Name)
            .Wide("Details", node => Html.Of($"<code>{node.Details}</code>"))
            .Number("Rows", node => node.Totals?.Rows ?? 0)
            .Number("Time", node => node.Totals?.Milliseconds ?? 0, Amounts.Duration)
            .Number("Spill", node => node.Totals?.SpilledBytes ?? 0, Amounts.Bytes)
            .Whole(query.Plan);
        var statement = query.Text is { } text ? Html.Of($"<pre class=card>{text}</pre>") : Html.Empty;
        return $"""
            {view.Heading("Query", query, Describe(query), Html.Empty, figures)}
            <h2>Plan<span>{legend}</span></h2>{new PlanGraph(query.Plan, isMeasured).Draw()}
            <details><summary>The statement in full, and every operator</summary>{statement}{operators}</details>
            <h2>Jobs</h2>{new JobPages(view).Table(namesQueries: false).Page(jobs, view.Request)}
            """;
    }
}
