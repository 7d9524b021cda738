using System.Net;
using System.Text.Json;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli.Tests.Ui;

public sealed class RestApiTests : UiTest
{
    [Fact]
    public async Task Routes_parameters_and_fields_are_those_of_Spark()
    {
        using var session = Start();
        var numbers = session.Context.Range(0, 60, 1, 30).Cache();
        session.Context.SetJobDescription("sums");
        numbers.KeyBy(n => n % 2).ReduceByKey((a, b) => a + b, 2).Count();
        session.Context.SetJobDescription(null);
        Assert.Throws<FramesException>(() => session.Sql("SELECT 1 / id FROM range(1)").Collect());
        var data = await Under("api/v1/applications", UiOf(session));

        await Expect("jobs/1", "name status stageIds numTasks numCompletedTasks", "sums SUCCEEDED [2,1] 32 32");
        await Expect("jobs?status=failed", "jobId numFailedStages", "2 1");
        await Expect("stages?status=complete", "stageId status numCompleteTasks", "1 COMPLETE 2; 2 COMPLETE 30");
        await Expect("stages/2", "attemptId numTasks", "0 30");
        await Expect(
            "stages/2/0/taskList?offset=28", "index status executorId", "28 SUCCESS driver; 29 SUCCESS driver");
        await Expect("executors", "id isActive totalCores completedTasks", "driver True 2 32");
        await Expect($"storage/rdd/{numbers.Id}", "numPartitions numCachedPartitions", "30 30");
        await Expect("sql", "status description failedJobIds", "FAILED SELECT 1 / id FROM range(1) [2]");
        Assert.Equal(20, (await GetJson(data, "stages/2/0/taskList")).GetArrayLength());
        Assert.Equal(0, (await GetJson(data, "../?status=completed")).GetArrayLength());
        Assert.Matches(
            @"^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}GMT$",
            $"{(await GetJson(data, "")).GetProperty("attempts")[0].GetProperty("startTime")}");

        var longest = (await GetJson(data, "stages/2/0/taskList?sortBy=-runtime"))[0].GetProperty("duration");
        var summary = await GetJson(data, "stages/2/0/taskSummary?quantiles=0.5,1");
        Assert.Equal(longest.GetInt64(), (long)summary.GetProperty("executorRunTime")[1].GetDouble());

        async Task Expect(string path, string fields, string expected)
        {
            var answer = await GetJson(data, path);
            JsonElement[] items = answer.ValueKind == JsonValueKind.Array ? [.. answer.EnumerateArray()] : [answer];
            var rows = items.Select(item => string.Join(' ', fields.Split(' ').Select(name => item.GetProperty(name))));
            Assert.Equal(expected, string.Join("; ", rows));
        }
    }

    [Theory]
    [InlineData("jobs/9", HttpStatusCode.NotFound)]
    [InlineData("stages/1/1", HttpStatusCode.NotFound)]
    [InlineData("../other/jobs", HttpStatusCode.NotFound)]
    [InlineData("stages/1/0/taskList?length=-1", HttpStatusCode.BadRequest)]
    [InlineData("stages/1/0/taskList?sortBy=name", HttpStatusCode.BadRequest)]
    [InlineData("stages/1/0/taskSummary?quantiles=2", HttpStatusCode.BadRequest)]
    public async Task A_bad_request_is_refused(string path, HttpStatusCode status)
    {
        using var session = Start();
        session.Context.Range(0, 1).Count();

        Assert.Equal(status, await Send(HttpMethod.Get, new(await Under("api/v1/applications", UiOf(session)), path)));
    }
}
