using System.IO.Compression;
using Frames.Cli.Tests.Ui;
using Frames.Cluster.Standalone;
using Frames.Cluster.Submission;
using Frames.Core;
using Frames.Sql;
using Frames.Ui.Status;

namespace Frames.Cli.Tests;

/// <summary>
/// Opens what a release stored. The archive holds files just as the tool of the commit that names it wrote them, so it
/// is never written again: a later release adds one of its own.
/// </summary>
public sealed class ReleasedFormatTests : UiTest
{
    public ReleasedFormatTests() =>
        ZipFile.ExtractToDirectory(Path.Combine(AppContext.BaseDirectory, "Released", "24de45e.zip"), Logs.Path);

    [Fact]
    public void A_warehouse_opens_whole_and_takes_writes()
    {
        const string At = "TIMESTAMP '2020-01-02 03:04:05.5'";
        using var session = FramesSession.Builder().Config("spark.sql.warehouse.dir", PathOf("warehouse"))
            .Config("spark.sql.session.timeZone", "Europe/Oslo").GetOrCreate();

        Assert.Equal(
            """[1,2.25,a  ,{k -> [1, 2]},INTERVAL '1 02:00:00' DAY TO SECOND,INTERVAL '1-2' YEAR TO MONTH,{"a":1}]""",
            Rows($"SELECT * EXCEPT (name, firm, at) FROM shop.orders WHERE name = 'ANN' AND at = {At}"));
        Assert.Equal(
            "[1,Acme Inc.] [2,a/b] [3,NULL] [4,]", Rows("SELECT id, firm FROM shop.orders WHERE firm IS NOT NULL"));
        Assert.Equal("[7.50]", Rows("FROM shop.totals"));
        Assert.Equal("[1,x;y]", Rows("FROM notes"));
        Assert.Equal("[owner_team,sales]", Rows("SHOW TBLPROPERTIES shop.orders"));

        session.Sql($"INSERT OVERWRITE shop.orders PARTITION (firm = 'Acme Inc.', at = {At}) (id) VALUES (5)");
        session.Sql("ALTER TABLE shop.orders DROP PARTITION (firm = 'NULL')");
        Assert.Equal("[2,1.50] [4,0.00] [5,1.50]", Rows("SELECT id, price FROM shop.orders"));

        string Rows(string query) =>
            string.Join(' ', session.Sql(query).Collect().Select(row => $"{row}").Order(StringComparer.Ordinal));
    }

    [Fact]
    public void An_object_file_opens()
    {
        using var context = new FramesContext();

        var sales = context.ObjectFile<Sale>(PathOf("objects")).Collect();

        Assert.Equivalent(
            new Sale[]
            {
                new(1, "Tromsø", 2.50m, new(2024, 2, 29), ["a", "b"], new() { ["vat"] = 0.25 }, (7, true)),
                new(2, null, -1m, default, [], null, null),
            },
            sales,
            strict: true);
    }

    [Fact]
    public async Task An_event_log_opens_with_every_line()
    {
        var log = Directory.GetFiles(PathOf("events")).Single();
        File.Copy(log, PathOf(Path.GetFileName(log)));
        using var history = StartHistory();

        var queries = await GetJson(await Under("api/v1/applications", history.Address), "sql");

        Assert.Equal((await File.ReadAllLinesAsync(log)).Length, EventLog.Read(log).Count());
        Assert.Equal(
            ["COMPLETED", "COMPLETED", "FAILED"],
            queries.EnumerateArray().Select(query => $"{query.GetProperty("status")}").Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_masters_recovery_files_open()
    {
        var submissions = new Submissions(PathOf("recovery"));

        var (_, driver) = Assert.Single(submissions.Waiting());
        using var bundle = new ZipArchive(new MemoryStream(driver.Bundle));

        Assert.Equal(
            [("queued", DriverState.Submitted), ("killed", DriverState.Killed)],
            submissions.Summaries.Select(each => (each.Name, each.Status.State)));
        Assert.Equal((1, 1L << 30, true), (driver.Cores, driver.MemoryBytes, driver.Supervise));
        Assert.NotNull(bundle.GetEntry("app/Hello.dll"));
    }

    private string PathOf(string name) => Path.Combine(Logs.Path, name);

    private sealed record Sale(
        int Id,
        string? City,
        decimal Total,
        DateOnly Day,
        List<string> Tags,
        Dictionary<string, double>? Rates,
        (long, bool)? Pair);
}
