using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Frames.Catalyst.Casts;
using Frames.Core;
using Frames.Core.Events;
using Frames.Core.Execution;
using Frames.Sql;
using Frames.Ui;
using Frames.Ui.Status;

namespace Frames.Cli.Tests;

public sealed class WebUiTests : IDisposable
{
    private readonly string _logs = Directory.CreateTempSubdirectory("frames-test-").FullName;
    private readonly HttpClient _browser = new();

    public void Dispose()
    {
        _browser.Dispose();
        Directory.Delete(_logs, recursive: true);
    }

    [Fact]
    public async Task Every_page_shows_text_as_text_live_and_from_a_log_that_is_cut_short()
    {
        using (var session = Start(("my.password", "hush"), ("spark.app.name", "<script>")))
        {
            var pairs = session.Context.Parallelize(Enumerable.Range(0, 10)).Map(n => (n % 2, n))
                .ReduceByKey((a, b) => a + b);
            pairs.Name = "<script>";
            Assert.Equal(2, pairs.Cache().Count());
            Assert.Equal(
                3,
                session.Sql("SELECT id % 3, '<script>' FROM range(99) GROUP BY 1").CollectText(TextStyle.Console)
                    .Count());
            session.Context.Events.Flush();
            await CheckPages(session.Context.Monitor!.Address!);
            GC.KeepAlive(pairs);
        }

        var log = Directory.GetFiles(_logs).Single();
        var events = await File.ReadAllTextAsync(log);
        await File.WriteAllTextAsync(
            log, events[..(events.LastIndexOf("ApplicationEnded", StringComparison.Ordinal) + 9)]);
        using var history = new HistoryServer(
            new FramesConf().Set("spark.history.fs.logDirectory", _logs).Set("spark.history.ui.port", "0"));

        Assert.DoesNotContain("hush", events, StringComparison.Ordinal);
        Assert.Contains("cut short", await _browser.GetStringAsync(history.Address), StringComparison.Ordinal);
        await CheckPages(history.Address);
    }

    [Fact]
    public async Task A_job_is_cancelled_from_its_own_pages_only()
    {
        using var session = Start();
        var started = new TaskCompletionSource();
        session.Context.Events.Subscribe(heard => _ = heard is TaskStarted && started.TrySetResult());
        var query = Task.Run(() =>
            session.Sql("SELECT sum(hash(id)) FROM range(1000000000000000)").CollectText(TextStyle.Console).ToList());
        await started.Task;
        var address = session.Context.Monitor!.Address!;
        var form = Regex.Match(await _browser.GetStringAsync(address), "action='([^']*)'").Groups[1].Value;

        Assert.Equal(
            HttpStatusCode.Forbidden, await Send(HttpMethod.Post, new(address, form), "Origin", "http://localhost:1"));
        Assert.Equal(HttpStatusCode.Forbidden, await Send(HttpMethod.Get, address, "Sec-Fetch-Site", "cross-site"));
        Assert.NotEqual(HttpStatusCode.OK, await Send(HttpMethod.Get, address, "Host", "other.invalid"));
        Assert.False(query.IsCompleted);
        Assert.Equal(
            HttpStatusCode.OK,
            await Send(HttpMethod.Post, new(address, form), "Origin", $"http://{address.Authority}"));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => query);
    }

    [Fact]
    public async Task Any_address_but_loopback_needs_a_password_which_is_then_asked_for()
    {
        Assert.Equal(
            "INVALID_CONF_VALUE",
            Assert.Throws<FramesException>(() => Start(("spark.ui.host", "127.0.0.2"))).ErrorClass);
        using var session = Start(("spark.ui.password", "hush"));
        var address = new Uri(session.Context.Monitor!.Address!, "api/v1/applications");

        Assert.Equal(
            HttpStatusCode.Unauthorized, await Send(HttpMethod.Get, address, "Authorization", Basic("me:other"u8)));
        Assert.Equal(HttpStatusCode.OK, await Send(HttpMethod.Get, address, "Authorization", Basic("me:hush"u8)));

        static string Basic(ReadOnlySpan<byte> pair) => $"Basic {Convert.ToBase64String(pair)}";
    }

    [Fact]
    public void A_large_stage_counts_all_tasks_and_lists_few()
    {
        var status = new ApplicationStatus();
        status.Apply(new StageStarted(1, 1, "wide", 100_000));
        for (var task = 0; task < 100_000; task++)
        {
            status.Apply(new TaskStarted(task, 1, task, 0, "driver"));
            status.Apply(TaskMeasured.Of(new TaskEnded(task, TimeSpan.FromSeconds(1), new TaskMetrics(), null)));
        }

        Assert.Equal((100_000, 1000), (status.Stages[1].Totals.CompletedTasks, status.Stages[1].Tasks.Count));
    }

    [Fact]
    public void A_stage_is_traced_inside_its_job()
    {
        List<Activity> ended = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Frames",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = ended.Add,
        };
        ActivitySource.AddActivityListener(listener);
        using (var session = Start(("spark.frames.telemetry.enabled", "true")))
        {
            session.Context.Parallelize([1]).Count();
        }

        Assert.Equal(["stage", "job"], ended.Select(activity => activity.OperationName));
        Assert.Equal(ended[1].SpanId, ended[0].ParentSpanId);
    }

    private FramesSession Start(params (string Key, string Value)[] settings) => settings
        .Aggregate(FramesSession.Builder(), (builder, setting) => builder.Config(setting.Key, setting.Value))
        .Master("local[2]").Config("spark.ui.enabled", "true").Config("spark.ui.port", "0")
        .Config("spark.eventLog.enabled", "true").Config("spark.eventLog.dir", _logs).GetOrCreate();

    private async Task<HttpStatusCode> Send(HttpMethod method, Uri address, string header, string value)
    {
        using var request = new HttpRequestMessage(method, address) { Headers = { { header, value } } };
        using var response = await _browser.SendAsync(request);
        return response.StatusCode;
    }

    /// <summary>Follows every link from the first page.</summary>
    private async Task CheckPages(Uri root)
    {
        List<string> routes = ["/"];
        var all = "";
        for (var i = 0; i < routes.Count; i++)
        {
            var page = await _browser.GetStringAsync(new Uri(root, routes[i]));
            routes.AddRange(
                [.. Regex.Matches(page, "href='([^']*)'").Select(link => link.Groups[1].Value).Except(routes)]);
            all += page;
        }

        Assert.DoesNotMatch("<script>|hush", all);
        Assert.Matches("&lt;script&gt;</text>", all);
        Assert.Matches("rows: 99, time", all);
        Assert.Matches("<td>cached: ", all);
        var applications = JsonElement.Parse(await _browser.GetStringAsync(new Uri(root, "api/v1/applications")));
        var id = applications[0].GetProperty("id");
        var job = JsonElement.Parse(await _browser.GetStringAsync(new Uri(root, $"api/v1/applications/{id}/jobs/1")));
        Assert.Equal(
            ("SUCCEEDED", "[2,1]"), (job.GetProperty("status").GetString(), job.GetProperty("stageIds").GetRawText()));
    }
}
