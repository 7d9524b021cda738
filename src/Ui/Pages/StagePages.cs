using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>The list of stages, and the page of one.</summary>
internal sealed class StagePages(View view)
{
    private static readonly (string Name, double Share)[] Quantiles =
        [("Least", 0), ("25%", 0.25), ("Median", 0.5), ("75%", 0.75), ("Most", 1)];

    public Html List()
    {
        var stages = View.InOrder(view.Status.Stages.Values);
        return $"{view.Tally("Stages", stages)}{Table().Page(stages, view.Request)}";
    }

    public Html One(StageData stage)
    {
        var attempt = stage.Attempt == 0 ? "" : $", attempt {stage.Attempt + 1}";
        Html context = $"<p>Part of {JobLink(stage, $"job {stage.JobId}")}{attempt}</p>";
        var note = stage.Tasks.Count == stage.Totals.Started ? Html.Empty
            : stage.Tasks.Count == 0 ? Parts.Note("Its tasks have been forgotten, to make room for later ones.")
            : Parts.Note($"What follows is of the first {Amounts.Count(stage.Tasks.Count)} tasks.");
        return $"""
            {view.Heading("Stage", stage, stage.Name, context, Measures.Figures(stage.Totals, stage.TaskCount))}{note}
            <h2>Timeline</h2>{Timeline.Draw(stage.Tasks, view.Now.UtcDateTime)}
            <div class=columns><section>{Skew(stage)}</section>
            <section>{new RddGraph(view, [stage]).Draw()}</section></div>
            <h2>Tasks</h2>{Tasks().Page(stage.Tasks, view.Request)}
            """;
    }

    public Table<StageData> Table() => new Table<StageData>("No stage has started.")
        .Text("Stage", stage => stage.Id)
        .Wide("Name", stage => view.Link("stages", stage.Id, stage.Name))
        .Text("Job", stage => JobLink(stage, $"{stage.JobId}"))
        .Text("State", stage => view.Badge(stage.State))
        .Text("Tasks", stage => Measures.Bar(stage, stage.Totals, stage.TaskCount))
        .Number("Duration", stage => stage.MillisecondsAt(view.Now), Amounts.Duration)
        .Usage(stage => stage.Totals.Usage);

    private static Html Skew(StageData stage)
    {
        var rows = Measures.All
            .Select(measure =>
                (measure.Name, measure.Format, Values: stage.Quantiles(measure.Of, Quantiles.Select(q => q.Share))))
            .Where(row => row.Values is [.., > 0])
            .ToList();
        var table = new Table<int>("No task has succeeded.").Wide("Of each task", row => rows[row].Name);
        foreach (var (column, (name, _)) in Quantiles.Index())
        {
            table.Text(name, row => rows[row].Format(rows[row].Values[column]));
        }

        var verdict = stage.Totals.Succeeded > 1 && rows is [{ Values: [_, _, > 0 and var median, _, var most] }, ..]
            ? Html.Of(
                $"<span>The longest task took {Math.Round(most / median, most < 10 * median ? 1 : 0):#,0.#} times the "
                + $"median.</span>")
            : Html.Empty;
        return $"<h2>Skew{verdict}</h2>{table.Whole(Enumerable.Range(0, rows.Count))}";
    }

    private Html JobLink(StageData stage, string text) =>
        view.Status.Jobs.ContainsKey(stage.JobId) ? view.Link("jobs", stage.JobId, text) : $"{text}";

    private Table<TaskData> Tasks() => new Table<TaskData>("No task is listed.")
        .Text("Partition", task =>
            task.Attempt == 0 ? $"{task.Partition}" : $"{task.Partition}, attempt {task.Attempt + 1}")
        .Text("Executor", task => view.Link(task.ExecutorId, task.ExecutorId))
        .Wide("State", task => Html.Of($"{view.Badge(task.State)}<small title='{task.Error}'>{task.Error}</small>"))
        .Usage(task => task.Usage);
}
