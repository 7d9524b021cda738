using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>
/// Draws when tasks ran, with as many lanes for an executor as it ran tasks at once. Neighbours that are too short to
/// tell apart share a bar, so the size of the drawing does not grow with the stage.
/// </summary>
internal static class Timeline
{
    private const int MostLanes = 64;
    private const int LaneHeight = 22;
    private const int LabelWidth = 130;
    private const int Width = 1080;
    private const int NarrowestBar = 6;
    private const int Ticks = 4;

    public static Html Draw(IReadOnlyList<TaskData> tasks, DateTime now)
    {
        if (tasks.Count == 0)
        {
            return Parts.Absent("No task is listed.");
        }

        var start = tasks.Min(task => task.Launched);
        var span = Math.Max(0.001, tasks.Max(End));
        List<Lane> lanes = [];
        var leftOut = 0;
        foreach (var task in tasks)
        {
            var (from, to) = ((task.Launched - start).TotalMilliseconds * Width / span, End(task) * Width / span);
            if (LaneFor(task.ExecutorId, from, lanes) is { } lane)
            {
                lane.Add(task, from, to);
            }
            else
            {
                leftOut++;
            }
        }

        var bottom = lanes.Count * LaneHeight;
        var axis =
            from tick in Enumerable.Range(0, Ticks + 1)
            let x = LabelWidth + (Width * tick / Ticks)
            select Html.Of($"""
                <path d='M{x} 0V{bottom + 2}'/><text x={x} y={bottom + 16}
                  text-anchor={(tick == Ticks ? "end" : "middle")}>{Amounts.Duration(span * tick / Ticks)}</text>
                """);
        var rows = lanes.OrderBy(lane => lane.ExecutorId.Length).ThenBy(lane => lane.ExecutorId, StringComparer.Ordinal)
            .Select((lane, row) => lane.Draw(row * LaneHeight));
        var note = leftOut == 0
            ? Html.Empty
            : Parts.Note($"{Amounts.Count(leftOut, "task")} ran beside these {MostLanes} lanes.");
        return $"""
            <figure class='card timeline'><svg viewBox='0 0 {LabelWidth + Width + 1} {bottom + 20}'>{axis}{rows}</svg>
            </figure>{note}
            """;

        double End(TaskData task) => task.State == Progress.Running
            ? (now - start).TotalMilliseconds
            : (task.Launched - start).TotalMilliseconds + task.Usage.Milliseconds;
    }

    /// <summary>The executor's lane that came free first, or a new one if that is still busy.</summary>
    private static Lane? LaneFor(string executorId, double from, List<Lane> lanes)
    {
        Lane? first = null;
        foreach (var lane in lanes)
        {
            first = lane.ExecutorId == executorId && (first is null || lane.FreeAt < first.FreeAt) ? lane : first;
        }

        // A task's start and its duration are read from different clocks, so it may seem to overlap the next a little.
        if (first?.FreeAt <= from + 1)
        {
            return first;
        }

        if (lanes.Count == MostLanes)
        {
            return null;
        }

        lanes.Add(new Lane(executorId));
        return lanes[^1];
    }

    private readonly record struct Bar(TaskData First, int Count, double From, double To, Progress State);

    private sealed class Lane(string executorId)
    {
        private readonly List<Bar> _bars = [];

        public string ExecutorId => executorId;

        public double FreeAt { get; private set; }

        public void Add(TaskData task, double from, double to)
        {
            FreeAt = to;
            if (_bars is [.., var last] && to - last.From < NarrowestBar)
            {
                var state = last.State == Progress.Failed ? last.State : task.State;
                _bars[^1] = last with { Count = last.Count + 1, To = to, State = state };
            }
            else
            {
                _bars.Add(new(task, 1, from, to, task.State));
            }
        }

        public Html Draw(int y)
        {
            var bars = _bars.Select(bar => Html.Of($"""
                <rect class={View.ToneOf(bar.State)} x={LabelWidth + bar.From:0.#} y={y + 3} height={LaneHeight - 6}
                  width={Math.Max(1, bar.To - bar.From - 1):0.#} rx=2><title>{Describe(bar)}</title></rect>
                """));
            return $"<text y={y + 15}>Executor {executorId}</text>{bars}";
        }

        private static string Describe(Bar bar) => bar.Count > 1 ? Amounts.Count(bar.Count, "task")
            : bar.State == Progress.Running ? $"Partition {bar.First.Partition}"
            : $"Partition {bar.First.Partition}: {Amounts.Duration(bar.First.Usage.Milliseconds)}";
    }
}
