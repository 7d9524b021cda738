using System.Xml.Linq;

namespace Frames.Bench.Comparison;

/// <summary>Draws each query's two times as a pair of bars, in SVG.</summary>
internal static class Chart
{
    private const int Slot = 36;
    private const int Bar = 14;
    private const int Left = 50;
    private const int Top = 30;
    private const int Height = 200;
    private const string OurColor = "#1f6feb";
    private const string TheirColor = "#9aa4af";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static void Save(string path, IReadOnlyList<(string Name, double Ours, double Theirs)> times)
    {
        var width = Left + (times.Count * Slot) + 10;
        var most = times.Max(time => Math.Max(time.Ours, time.Theirs));
        var step = Math.Pow(10, Math.Floor(Math.Log10(most)));
        var steps = (int)Math.Ceiling(most / step);
        int Y(double milliseconds) => Top + Height - (int)(milliseconds / (steps * step) * Height);
        XElement Column(int x, double milliseconds, string color) =>
            Box(x, Y(milliseconds), Bar, Y(0) - Y(milliseconds), color);

        Element(
            "svg",
            [("width", width), ("height", Top + Height + 24), ("font-family", "sans-serif"), ("font-size", 11)],
            Box(0, 0, width, Top + Height + 24, "white"),
            Enumerable.Range(0, steps + 1).Select(i => new[]
            {
                Box(Left, Y(i * step), times.Count * Slot, 1, "#e1e4e8"),
                Label(Left - 6, Y(i * step) + 4, "end", FormattableString.Invariant($"{i * step} ms")),
            }),
            times.Select((time, i) => new[]
            {
                Column(Left + (i * Slot) + (Slot / 2) - Bar, time.Ours, OurColor),
                Column(Left + (i * Slot) + (Slot / 2), time.Theirs, TheirColor),
                Label(Left + (i * Slot) + (Slot / 2), Y(0) + 16, "middle", time.Name),
            }),
            Box(Left, 8, 10, 10, OurColor),
            Label(Left + 14, 17, "start", "Frames"),
            Box(Left + 70, 8, 10, 10, TheirColor),
            Label(Left + 84, 17, "start", "DuckDB (lower is better)")).Save(path);
    }

    private static XElement Box(int x, int y, int width, int height, string color) =>
        Element("rect", [("x", x), ("y", y), ("width", width), ("height", height), ("fill", color)]);

    private static XElement Label(int x, int y, string anchor, string text) =>
        Element("text", [("x", x), ("y", y), ("text-anchor", anchor)], text);

    private static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) =>
        new(Svg + name, attributes.Select(each => new XAttribute(each.Name, each.Value)), content);
}
