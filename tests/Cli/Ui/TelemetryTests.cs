using System.Diagnostics;
using System.Diagnostics.Metrics;
using Frames.Core;

namespace Frames.Cli.Tests.Ui;

public sealed class TelemetryTests : UiTest
{
    [Fact]
    public void A_stage_is_traced_inside_its_job_and_its_tasks_are_measured()
    {
        List<Activity> ended = [];
        List<string> measured = [];
        using var traces = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Frames",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = ended.Add,
        };
        ActivitySource.AddActivityListener(traces);
        using var meters = new MeterListener
        {
            InstrumentPublished = (instrument, listener) =>
            {
                if (instrument is { Meter.Name: "Frames", Name: "frames.jobs" or "frames.task.duration" })
                {
                    listener.EnableMeasurementEvents(instrument);
                }
            },
        };
        meters.SetMeasurementEventCallback<long>((instrument, _, _, _) => measured.Add(instrument.Name));
        meters.SetMeasurementEventCallback<double>((instrument, _, _, _) => measured.Add(instrument.Name));
        meters.Start();

        using (var session = Start(("spark.frames.telemetry.enabled", "true")))
        {
            session.Context.SetJobDescription("mine");
            session.Context.Range(0, 2, 1, 2).Count();
        }

        Assert.Equal(["stage", "job"], ended.Select(activity => activity.OperationName));
        Assert.Equal((ended[1].SpanId, "mine"), (ended[0].ParentSpanId, ended[1].GetTagItem("frames.name")));
        Assert.Equal(["frames.task.duration", "frames.task.duration", "frames.jobs"], measured);
    }
}
