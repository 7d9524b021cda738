using System.Net;
using System.Text.RegularExpressions;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli.Tests.Ui;

public sealed class PageTests : UiTest
{
    [Fact]
    public async Task Every_page_shows_text_as_text_live_and_from_a_log_that_is_cut_short()
    {
        using (var session = Start(("my.password", "hush"), ("spark.app.name", "<script>")))
        {
            var pairs = session.Context.Range(0, 10).Map(n => (n % 2, n)).ReduceByKey((a, b) => a + b);
            pairs.Name = "<script>";
            pairs.Cache().Count();
            Assert.Throws<FramesException>(() =>
                pairs.Map<(long, long), int>(_ => throw new IOException("<script>")).Count());
            session.Sql("SELECT id % 3, '<script>' FROM range(99) WHERE string(id) <> 'Brand#1' GROUP BY 1").Take(5);
            session.Sql("SELECT count(*) AS password FROM range(9) -- hush").Collect();
            await CheckPages(UiOf(session));
            GC.KeepAlive(pairs);
        }

        var log = Directory.GetFiles(Logs.Path).Single();
        var events = await File.ReadAllTextAsync(log);
        await File.WriteAllTextAsync(
            log, events[..(events.LastIndexOf("ApplicationEnded", StringComparison.Ordinal) + 20)]);
        using var history = StartHistory();

        Assert.DoesNotContain("hush", events, StringComparison.Ordinal);
        Assert.Contains("cut short", await Get(history.Address), StringComparison.Ordinal);
        await CheckPages(history.Address);
    }

    [Fact]
    public async Task A_log_that_ends_anywhere_is_shown_and_one_of_a_later_version_is_refused()
    {
        using (var session = Start())
        {
            session.Sql("SELECT id % 3 FROM range(99) GROUP BY 1").Collect();
        }

        var log = Directory.GetFiles(Logs.Path).Single();
        var lines = await File.ReadAllLinesAsync(log);
        using var history = StartHistory();
        Assert.Contains("Finished", await Get(history.Address), StringComparison.Ordinal);
        var unfinished = 0;
        for (var whole = 1; whole < lines.Length; whole++)
        {
            await File.WriteAllLinesAsync(log, [.. lines[..whole], lines[whole][..^9]]);
            unfinished +=
                (await Crawl(history.Address)).Contains("Quiet'>Unfinished", StringComparison.Ordinal) ? 1 : 0;
        }

        Assert.InRange(unfinished, 3, lines.Length - 3);
        await File.WriteAllTextAsync(
            log, lines[0].Replace("\"version\":1", "\"version\":22", StringComparison.Ordinal));
        Assert.Equal(
            HttpStatusCode.InternalServerError,
            await Send(HttpMethod.Get, new(await Under("app", history.Address), "jobs")));
    }

    [Fact]
    public async Task A_cached_table_is_listed_until_it_is_freed()
    {
        using var session = Start();
        session.Sql("CACHE TABLE numbers AS SELECT id FROM range(1000)");
        var pages = await Under("app", UiOf(session));
        Assert.Matches(@"CACHE TABLE \S*numbers.*\d KiB", await Get(pages, "storage"));

        session.Sql("UNCACHE TABLE numbers");
        UiOf(session);
        Assert.Contains("Nothing is cached", await Get(pages, "storage"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_executor_gives_the_end_of_its_output_and_its_failures()
    {
        using var session = Start(("spark.master", "local-cluster[1,1,256]"), ("spark.task.maxFailures", "1"));
        Assert.Throws<FramesException>(() => session.Context.Range(0, 1, 1, 1).Foreach(_ =>
        {
            Console.WriteLine("first");
            Console.Write(new string('\0', 70_000));
            Console.Error.WriteLine("<b>last</b>");
            throw new IOException("broken");
        }));
        var (pages, data) = (await Under("app", UiOf(session)), await Under("api/v1/applications", UiOf(session)));

        var log = (await GetJson(data, "executors/1/log")).GetProperty("log").GetString()!;
        Assert.Equal(64 * 1024, log.Length);
        Assert.Matches("^\0+<b>last</b>\n.* failed. System.IO.IOException: broken", log);
        Assert.Contains("&lt;b&gt;last", await Get(pages, "executors/1"), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.NotFound, await Send(HttpMethod.Get, new(data, "executors/stderr/log")));
        Assert.Equal((256 << 20) * 6L / 10, (await GetJson(data, "executors"))[0].GetProperty("maxMemory").GetInt64());
    }

    /// <summary>The text of all pages that links lead to from the first.</summary>
    private static async Task<string> Crawl(Uri root)
    {
        List<string> routes = ["/"];
        var all = "";
        for (var i = 0; i < routes.Count; i++)
        {
            var page = await Get(root, routes[i]);
            routes.AddRange(
                [.. Regex.Matches(page, "href='(/[^']*)'").Select(link => link.Groups[1].Value).Except(routes)]);
            all += page;
        }

        return all;
    }

    private static async Task CheckPages(Uri root)
    {
        var all = await Crawl(root);

        Assert.DoesNotMatch("<script>|hush", all);
        Assert.Matches("&lt;script&gt;</b>", all);
        Assert.Matches("<pre class=error>[^<]*&lt;script&gt;", all);
        Assert.Matches("<h1>Query 1<span>SELECT id % 3, &#39;&lt;script&gt;", all);
        Assert.Matches("<span>99 rows</span>", all);
        Assert.Contains("'>(id &lt;&gt; Brand#1)</p>", all, StringComparison.Ordinal);
        Assert.Matches("<td class=text>cached in memory", all);
    }
}
