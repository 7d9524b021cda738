using System.Net;
using Frames.Cluster.Standalone;
using Frames.Cluster.Submission;
using Frames.Core;

namespace Frames.Cli.Tests.Ui;

public sealed class MasterUiTests : UiTest
{
    private const string Announcement = "The web UI is at ";

    private string Key => Path.Combine(Logs.Path, "cluster.key");

    [Fact]
    public async Task It_shows_workers_applications_and_drivers_and_their_text_as_text()
    {
        using var master = StartMaster("--webui-port", "0");
        var (url, site) = (master.Await("Master listening on "), new Uri(master.Await(Announcement)));
        var conf = new FramesConf().Set("spark.frames.keyFile", Key);
        using var worker =
            new Worker(new WorkerOptions(url, "<script>", 1, 2L << 30, Logs.Path), conf, TextWriter.Null);
        using var client = new StandaloneManager(url, conf);
        using (var session =
            Start(("spark.master", url), ("spark.frames.keyFile", Key), ("spark.app.name", "<script>")))
        {
            session.Context.Range(0, 1).Count();
            client.Submit(new DriverSpec("<script>", [], Cores: 2, MemoryBytes: 1, Supervise: false));
            var data = await GetJson(site, "json");
            var application = data.GetProperty("activeapps")[0];

            Assert.Equal(
                "1 2048 1024",
                $"{data.GetProperty("coresused")} {data.GetProperty("memory")} {data.GetProperty("memoryused")}");
            Assert.Equal(
                "RUNNING SUBMITTED",
                $"{application.GetProperty("state")} {data.GetProperty("activedrivers")[0].GetProperty("state")}");
            var executors = await Get(UiOf(session), $"api/v1/applications/{application.GetProperty("id")}/executors");
            Assert.Contains("\"isActive\":true", executors, StringComparison.Ordinal);
        }

        await Until(async () =>
            (await GetJson(site, "api/v1/cluster")).GetProperty("completedapps").GetArrayLength() == 1);
        var page = await Get(site);
        Assert.DoesNotContain("<script>", page, StringComparison.Ordinal);
        Assert.Matches("(?s)Workers</h2>.*&lt;script&gt;.*&lt;script&gt;.*Finished.*&lt;script&gt;.*Submitted", page);
        Assert.Equal(HttpStatusCode.Forbidden, await Send(HttpMethod.Get, site, ("Sec-Fetch-Site", "cross-site")));
    }

    [Fact]
    public async Task It_moves_on_from_a_port_that_is_taken_and_asks_for_its_password()
    {
        using var other = Start();
        using var master = StartMaster("--webui-port", $"{UiOf(other).Port}", "--conf", "spark.ui.password=hush");
        var site = new Uri(master.Await(Announcement));

        Assert.InRange(site.Port - UiOf(other).Port, 1, 99);
        Assert.Equal(HttpStatusCode.Unauthorized, await Send(HttpMethod.Get, site));
    }

    private ToolProcess StartMaster(params string[] flags)
    {
        KeyFiles.TryCreate(Key);
        return new(["master", "--port", "0", "--key", Key, .. flags]);
    }
}
