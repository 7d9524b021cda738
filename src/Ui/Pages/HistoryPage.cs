using Frames.Ui.Markup;
using Frames.Ui.Status;
using Frames.Ui.Web;

namespace Frames.Ui.Pages;

/// <summary>The history server's list of applications.</summary>
internal static class HistoryPage
{
    public static Html Of(IReadOnlyList<ApplicationData> applications, Request request)
    {
        var table = new Table<ApplicationData>("There is no event log yet. spark.eventLog.enabled=true writes one.")
            .Wide("Application", app =>
                Html.Of($"<a href='{View.RootOf(app)}/jobs'>{app.Name}</a><small>{app.Id}</small>"))
            .Text("State", app =>
                app.HasEnded ? Parts.Badge("Finished", Tone.Good) : Parts.Badge("Running, or cut short", Tone.Quiet))
            .Number("Duration", app => (app.LastEvent - app.Started).TotalMilliseconds, Amounts.Duration)
            .Text("Started (UTC)", app => Amounts.Time(app.Started));
        return Layout.Document(
            "History", Html.Empty, $"<h1>Applications</h1>{table.Page(applications, request)}", refreshes: false);
    }
}
