using System.Diagnostics;
using System.Diagnostics.Metrics;
using Frames.Core.Events;
using Frames.Ui.Status;

namespace Frames.Ui;

/// <summary>Reports tasks as metrics, and jobs and their stages as traces, under the name <c>Frames</c>.</summary>
internal sealed class Telemetry : IDisposable
{
    private readonly Meter _meter = new("Frames");
    private readonly ActivitySource _source = new("Frames");
    private readonly Dictionary<int, Activity> _jobs = [];
    private readonly Dictionary<int, Activity> _stages = [];
    private readonly Histogram<double> _taskSeconds;
    private readonly Counter<long> _endedJobs;
    private readonly Counter<long> _shuffled;
    private readonly Counter<long> _spilled;

    public Telemetry()
    {
        _taskSeconds = _meter.CreateHistogram<double>("frames.task.duration", "s");
        _endedJobs = _meter.CreateCounter<long>("frames.jobs");
        _shuffled = _meter.CreateCounter<long>("frames.shuffle.written", "By");
        _spilled = _meter.CreateCounter<long>("frames.spilled", "By");
    }

    public void Hear(FramesEvent heard)
    {
        switch (heard)
        {
            case JobStarted job:
                Start(_jobs, job.JobId, "job", job.Description, parent: null, job.Time);
                break;
            case StageStarted stage:
                Start(_stages, stage.StageId, "stage", stage.Name, _jobs.GetValueOrDefault(stage.JobId), stage.Time);
                break;
            case StageEnded stage:
                Stop(_stages, stage.StageId, stage.Succeeded, stage.Time);
                break;
            case JobEnded job:
                _endedJobs.Add(1, Outcome(job.Error));
                Stop(_jobs, job.JobId, job.Error is null, job.Time);
                break;
            case TaskMeasured task:
                _taskSeconds.Record(task.Usage.Milliseconds / 1000, Outcome(task.Error));
                _shuffled.Add(task.Usage.ShuffleWriteBytes);
                _spilled.Add(task.Usage.SpilledBytes);
                break;
        }
    }

    public void Dispose()
    {
        _meter.Dispose();
        _source.Dispose();
    }

    private static KeyValuePair<string, object?> Outcome(string? error) => new("succeeded", error is null);

    private static void Stop(Dictionary<int, Activity> open, int id, bool succeeded, DateTimeOffset time)
    {
        if (open.Remove(id, out var activity))
        {
            activity.SetStatus(succeeded ? ActivityStatusCode.Ok : ActivityStatusCode.Error);
            activity.SetEndTime(time.UtcDateTime).Stop();
        }
    }

    private void Start(
        Dictionary<int, Activity> open, int id, string kind, string name, Activity? parent, DateTimeOffset time)
    {
        KeyValuePair<string, object?>[] tags = [new("frames.id", id), new("frames.name", name)];
        var activity = _source.StartActivity(kind, ActivityKind.Internal, parent?.Context ?? default, tags, null, time);
        if (activity is not null)
        {
            open[id] = activity;
        }
    }
}
