namespace Frames.Ui.Markup;

/// <summary>A node of a graph, with the lines to the boxes that feed it.</summary>
internal sealed record Box(int Id, IReadOnlyList<Edge> Edges, Html Content);

/// <summary>A line to the box of an input. Its thickness is in pixels.</summary>
internal sealed record Edge(int Input, double Thickness, bool IsDashed = false);

/// <summary>
/// Draws a graph as SVG, with its results at the top. Each box stands over the middle of its inputs, and as far left
/// as the boxes already in its row and in theirs allow.
/// </summary>
internal sealed class Graph
{
    private const int MostBoxes = 400;
    private const int BoxWidth = 312;
    private const int Gap = 24;
    private const int Margin = 4;

    // A wider graph could not be read if it were made to fit the page.
    private const int WidestShrunk = 1700;

    private readonly Dictionary<int, Box> _boxes;
    private readonly HashSet<int> _seen = [];
    private readonly OrderedDictionary<int, (double Column, int Row)> _places = [];
    private readonly Dictionary<int, double> _firstFreeColumns = [];
    private readonly int _boxHeight;

    private Graph(IEnumerable<Box> boxes, int boxHeight) =>
        (_boxes, _boxHeight) = (boxes.DistinctBy(box => box.Id).ToDictionary(box => box.Id), boxHeight);

    /// <summary>Draws boxes, of which each result comes before its inputs.</summary>
    public static Html Draw(IReadOnlyList<Box> boxes, int boxHeight)
    {
        var graph = new Graph(boxes, boxHeight);
        foreach (var box in boxes)
        {
            graph.Place(box.Id, row: 0);
        }

        return boxes.Count == 0 ? Parts.Absent("There is no graph yet.")
            : boxes.Count <= MostBoxes ? graph.Draw()
            : $"{graph.Draw()}{Parts.Note($"Only the first {MostBoxes} nodes are drawn.")}";
    }

    /// <summary>
    /// Places a box and its inputs, and gives its column. Null if it is drawn elsewhere, or not at all.
    /// </summary>
    private double? Place(int id, int row)
    {
        if (_seen.Count == MostBoxes || !_boxes.TryGetValue(id, out var box) || !_seen.Add(id))
        {
            return null;
        }

        var (firstBelow, free) = (_places.Count, _firstFreeColumns.GetValueOrDefault(row));
        List<double> inputs = [.. box.Edges.Select(edge => Place(edge.Input, row + 1)).OfType<double>()];
        var middle = inputs.Count == 0 ? free : (inputs[0] + inputs[^1]) / 2;
        _places.Add(id, (middle, row));
        for (var i = firstBelow; i < _places.Count; i++)
        {
            var (column, itsRow) = _places.GetAt(i).Value;
            column += Math.Max(0, free - middle);
            _places.SetAt(i, (column, itsRow));
            _firstFreeColumns[itsRow] = Math.Max(_firstFreeColumns.GetValueOrDefault(itsRow), column + 1);
        }

        return _places[id].Column;
    }

    private (double X, double Y) CornerOf(int id) =>
        (Margin + (_places[id].Column * (BoxWidth + Gap)), Margin + (_places[id].Row * (_boxHeight + Gap)));

    private Html Draw()
    {
        var lines =
            _places.Keys.SelectMany(id => _boxes[id].Edges.Where(edge => _places.ContainsKey(edge.Input)), Line);
        var boxes = _places.Keys.Select(id => Html.Of($"""
            <foreignObject x={CornerOf(id).X} y={CornerOf(id).Y} width={BoxWidth} height={_boxHeight}>
            <div class=box>{_boxes[id].Content}</div></foreignObject>
            """));
        var width = _places.Keys.Max(id => CornerOf(id).X) + BoxWidth + Margin;
        var height = _places.Keys.Max(id => CornerOf(id).Y) + _boxHeight + Margin;
        return $"""
            <figure class='card graph'><svg class={(width <= WidestShrunk ? "shrinks" : "scrolls")}
              width={width} height={height} viewBox='0 0 {width} {height}'>{lines}{boxes}</svg></figure>
            """;
    }

    private Html Line(int id, Edge edge)
    {
        var (upper, lower) = (CornerOf(id), CornerOf(edge.Input));
        var (from, to) = (upper.Y + _boxHeight, lower.X + (BoxWidth / 2));

        // Lines leave a box apart from each other, each on the side of its input.
        var start = upper.X + (BoxWidth / 2) + Math.Clamp(lower.X - upper.X, -BoxWidth / 3, BoxWidth / 3);
        return $"""
            <path class='{(edge.IsDashed ? "dashed" : "")}' stroke-width={edge.Thickness:0.#}
              d='M{start} {from}C{start} {from + (Gap * 0.7)} {to} {lower.Y - (Gap * 0.7)} {to} {lower.Y}'/>
            """;
    }
}
