using Frames.Core.Events;
using Frames.Core.Execution;
using Frames.Ui.Pages;
using Frames.Ui.Status;

namespace Frames.Cli.Tests.Ui;

public sealed class StatusTests
{
    private readonly ApplicationStatus _status = new();
    private DateTimeOffset _clock = DateTimeOffset.UnixEpoch;
    private long _lastTask;

    [Fact]
    public void The_page_of_a_large_stage_is_small_and_finds_its_one_slow_task()
    {
        RunStage(1, tasks: 100_000, partition => partition == 77_777 ? 50 : 1);

        var page = new View(_status, new("GET", [], new() { ["sort"] = "Task time" }), isLive: false)
            .PageAt(["stages", "1"]).ToString()!;

        Assert.InRange(page.Length, 0, 100_000);
        Assert.Contains("took 50 times the median", page, StringComparison.Ordinal);
        Assert.Contains("1 to 100 of 100,000", page, StringComparison.Ordinal);
        Assert.Contains("<tbody><tr><td class=text>77777<", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Old_and_surplus_tasks_are_forgotten_but_counted()
    {
        int[] sizes = [60_000, 100_005, 60_000];
        foreach (var (stage, tasks) in sizes.Index())
        {
            RunStage(stage, tasks, _ => 1);
        }

        Assert.Equal(sizes, _status.Stages.Values.Select(stage => stage.Totals.Succeeded));
        Assert.Equal([0, 100_000, 60_000], _status.Stages.Values.Select(stage => stage.Tasks.Count));
    }

    [Fact]
    public void The_oldest_job_that_has_ended_is_forgotten_first()
    {
        _status.Apply(new JobStarted(0, "slow"));
        for (var job = 1; job <= 1500; job++)
        {
            _status.Apply(new JobStarted(job, "quick"));
            _status.Apply(new JobEnded(job, null));
        }

        Assert.Equal([0, .. Enumerable.Range(502, 999)], _status.Jobs.Keys);
    }

    [Fact]
    public void A_second_attempt_at_a_stage_counts_no_task_twice()
    {
        _status.Apply(new JobStarted(1, "job"));
        _status.Apply(new StageStarted(1, 1, "stage", 10));
        RunTask(1, partition: 0, milliseconds: 1);
        _status.Apply(new StageEnded(1, Succeeded: false));
        RunStage(1, tasks: 9, _ => 1);

        Assert.Equal(
            (10, 10, 1), (_status.Jobs[1].TaskCount, _status.Jobs[1].Totals.Succeeded, _status.Stages[1].Attempt));
    }

    private void RunStage(int stage, int tasks, Func<int, int> milliseconds)
    {
        _status.Apply(new StageStarted(stage, 1, "stage", tasks) { Time = _clock });
        for (var partition = 0; partition < tasks; partition++)
        {
            RunTask(stage, partition, milliseconds(partition));
        }
    }

    private void RunTask(int stage, int partition, int milliseconds)
    {
        var duration = TimeSpan.FromMilliseconds(milliseconds);
        _status.Apply(new TaskStarted(++_lastTask, stage, partition, 0, "driver") { Time = _clock });
        _status.Apply(TaskMeasured.Of(new(_lastTask, duration, new TaskMetrics(), null) { Time = _clock += duration }));
    }
}
