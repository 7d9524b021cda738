using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>What surrounds every page, and how amounts are written.</summary>
internal static class Layout
{
    private static readonly string[] Tabs = ["Jobs", "Stages", "SQL", "Storage", "Executors", "Settings"];
    private static readonly string[] Units = ["B", "KiB", "MiB", "GiB", "TiB"];

    public static Html Application(ApplicationData application, string tab, Html body, bool isLive)
    {
        var links = Tabs.Select(name => (Name: name, Route: name.ToLowerInvariant())).Select(link => Html.Of(
            $"<a href='{RootOf(application)}/{link.Route}' "
            + $"aria-current={(link.Route == tab ? "page" : "false")}>{link.Name}</a>"));
        var script = isLive ? Html.Of($"<script src=/live.js defer></script>") : Html.Empty;
        return Document(application.Name, $"{links}<span>{application.Name}</span>{script}", body);
    }

    public static Html Applications(IEnumerable<ApplicationData> applications)
    {
        var table = Html.Table(
            applications,
            ("Application", application => Html.Of($"<a href='{RootOf(application)}/jobs'>{application.Id}</a>")),
            ("Name", application => application.Name),
            ("Started", application => Time(application.StartTime)),
            ("State", application => application.Completed ? "Finished" : "Running, or cut short"));
        return Document("History", Html.Empty, $"<h1>Applications</h1>{table}");
    }

    public static string RootOf(ApplicationData application) => $"/app/{Uri.EscapeDataString(application.Id)}";

    public static Html Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";

    public static Html Duration(double milliseconds) => milliseconds switch
    {
        < 1000 => Html.Of($"{milliseconds:0.#} ms"),
        < 120_000 => Html.Of($"{milliseconds / 1000:0.0} s"),
        _ => Html.Of($"{milliseconds / 60_000:0.0} min"),
    };

    public static Html Bytes(long bytes)
    {
        var power = Math.Min(Units.Length - 1, (int)long.Log2(Math.Max(1, bytes)) / 10);
        return $"{bytes / Math.Pow(1024, power):0.#} {Units[power]}";
    }

    private static Html Document(string title, Html navigation, Html body) => $"""
        <!doctype html>
        <html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>
        <title>{title} - Frames</title><link rel=stylesheet href=/site.css>
        <nav><a href='/'><b>Frames</b></a>{navigation}</nav>
        <main>{body}</main></html>
        """;
}
