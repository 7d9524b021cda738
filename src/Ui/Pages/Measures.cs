using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>What is measured of tasks, as the pages name and write it.</summary>
internal static class Measures
{
    public static readonly (string Name, Func<TaskUsage, double> Of, Func<double, string> Format)[] All =
    [
        ("Task time", usage => usage.Milliseconds, Amounts.Duration),
        ("Shuffle read", usage => usage.ShuffleReadBytes, Amounts.Bytes),
        ("Shuffle write", usage => usage.ShuffleWriteBytes, Amounts.Bytes),
        ("Spill", usage => usage.SpilledBytes, Amounts.Bytes),
        ("Task memory", usage => usage.PeakMemoryBytes, Amounts.Bytes),
    ];

    /// <summary>Adds a column for each measure.</summary>
    public static Table<T> Usage<T>(this Table<T> table, Func<T, TaskUsage> usage) => All.Aggregate(
        table, (columns, measure) => columns.Number(measure.Name, item => measure.Of(usage(item)), measure.Format));

    /// <summary>The headline figures of some tasks. A measure that is nothing is left out.</summary>
    public static (string, object?)[] Figures(TaskTotals totals, string tasks) =>
    [
        ("Tasks done", tasks),
        .. totals.Failed > 0 ? [("Tasks failed", Amounts.Count(totals.Failed))] : Array.Empty<(string, object?)>(),
        .. All.Where(measure => measure.Of(totals.Usage) > 0)
            .Select(measure => (measure.Name, (object?)measure.Format(measure.Of(totals.Usage)))),
    ];

    public static (string, object?)[] Figures(TaskTotals totals, int taskCount) =>
        Figures(totals, Parts.Fraction(Math.Min(totals.Succeeded, taskCount), taskCount, Amounts.Count));

    public static Html Bar(Work work, TaskTotals totals, int taskCount) =>
        Parts.Share(Math.Min(totals.Succeeded, taskCount), taskCount, Amounts.Count, View.ToneOf(work.State));
}
