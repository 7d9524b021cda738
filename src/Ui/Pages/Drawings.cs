using Frames.Core.Events;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>Draws graphs and timelines as SVG.</summary>
internal static class Drawings
{
    private const int BoxWidth = 340;
    private const int BoxHeight = 62;
    private const int ColumnWidth = BoxWidth + 20;
    private const int RowHeight = BoxHeight + 22;
    private const int CharactersInABox = 54;
    private const int MostRows = 200;
    private const int LabelWidth = 110;
    private const int TimelineWidth = 900;
    private const int LaneHeight = 16;

    /// <summary>
    /// A graph with its results at the top. A node stands above its first input, and the others to the right.
    /// </summary>
    public static Html Graph(IReadOnlyList<GraphNode> nodes)
    {
        var byId = nodes.DistinctBy(node => node.Id).ToDictionary(node => node.Id);
        Dictionary<int, (int X, int Y)> places = [];
        var columns = 0;
        foreach (var root in nodes)
        {
            Place(root.Id, row: 0);
        }

        var edges =
            from node in byId.Values
            from input in node.Inputs.Where(places.ContainsKey)
            let upper = places[node.Id]
            let lower = places[input]
            select Html.Of(
                $"<path d='M{upper.X + (BoxWidth / 2)} "
                + $"{upper.Y + BoxHeight}v11H{lower.X + (BoxWidth / 2)}V{lower.Y}'/>");
        var height = places.Values.Select(place => place.Y + BoxHeight + 2).DefaultIfEmpty().Max();
        var boxes = places.Select(place => Box(byId[place.Key], place.Value.X, place.Value.Y));
        return $"<figure><svg class=graph width={columns * ColumnWidth} height={height}>{edges}{boxes}</svg></figure>";

        void Place(int id, int row)
        {
            var column = columns;
            if (row < MostRows && byId.TryGetValue(id, out var node)
                && places.TryAdd(id, (1 + (column * ColumnWidth), 1 + (row * RowHeight))))
            {
                node.Inputs.ToList().ForEach(input => Place(input, row + 1));
                columns = Math.Max(columns, column + 1);
            }
        }
    }

    /// <summary>When each task ran, with as many lanes for an executor as it ran tasks at once.</summary>
    public static Html Timeline(IReadOnlyList<TaskData> tasks, DateTimeOffset now)
    {
        if (tasks.Count == 0)
        {
            return Html.Empty;
        }

        var start = tasks.Min(task => task.SubmissionTime);
        var span = Math.Max(0.001, (tasks.Max(task => task.CompletionTime ?? now) - start).TotalMilliseconds);
        List<(string Executor, double FreeAt)> lanes = [];
        List<Html> shapes = [];
        foreach (var task in tasks.OrderBy(task => task.ExecutorId, StringComparer.Ordinal))
        {
            var (from, to) = (At(task.SubmissionTime), At(task.CompletionTime ?? now));
            var lane = lanes.FindIndex(other => other.Executor == task.ExecutorId && other.FreeAt <= from);
            if (lane < 0)
            {
                lane = lanes.Count;
                lanes.Add(default);
                shapes.Add($"<text y={(lane * LaneHeight) + 11}>Executor {task.ExecutorId}</text>");
            }

            lanes[lane] = (task.ExecutorId, to);
            shapes.Add($"""
                <rect class={task.Status} x={from:0.#} y={lane * LaneHeight}
                  width={Math.Max(1, to - from - 1):0.#} height=13>
                <title>Partition {task.Index}</title></rect>
                """);
        }

        var (right, bottom) = (LabelWidth + TimelineWidth, (lanes.Count + 1) * LaneHeight);
        return $"""
            <figure><svg width={right} height={bottom + 2}>{shapes}
            <text x={LabelWidth} y={bottom}>0</text>
            <text x={right} y={bottom} text-anchor=end>{Layout.Duration(span)}</text>
            </svg></figure>
            """;

        double At(DateTimeOffset time) => LabelWidth + (TimelineWidth * (time - start).TotalMilliseconds / span);
    }

    private static Html Box(GraphNode node, int x, int y) => $"""
        <g transform='translate({x} {y})'><title>{node.Name} {node.Details}&#10;{node.Metrics}</title>
        <rect width={BoxWidth} height={BoxHeight} rx=6 /><text class=name x=10 y=19>{Cut(node.Name)}</text>
        <text x=10 y=36>{Cut(node.Details)}</text><text x=10 y=53>{Cut(node.Metrics)}</text></g>
        """;

    private static string Cut(string text) =>
        text.Length > CharactersInABox ? text[..(CharactersInABox - 1)] + "…" : text;
}
