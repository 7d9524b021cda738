namespace Frames.Ui.Markup;

/// <summary>The colour of a state, as a class of the style sheet.</summary>
internal enum Tone
{
    Busy,
    Good,
    Bad,
    Quiet,
}

/// <summary>The small pieces that pages are made of.</summary>
internal static class Parts
{
    private const int LongestSummary = 200;

    public static Html Badge(string text, Tone tone) => $"<span class='badge {tone}'>{text}</span>";

    /// <summary>A bar for a part of a whole, with both amounts.</summary>
    public static Html Share(long part, long whole, Func<double, string> format, Tone tone = Tone.Busy) =>
        $"<progress class={tone} value={part} max={Math.Max(1, whole)}></progress> {Fraction(part, whole, format)}";

    public static string Fraction(long part, long whole, Func<double, string> format) =>
        whole == 0 ? format(0) : $"{(part == 0 ? "0" : format(part))} / {format(whole)}";

    /// <summary>A row of headline figures.</summary>
    public static Html Figures(params (string Label, object? Value)[] figures) =>
        $"<dl>{figures.Select(figure => Html.Of($"<div><dt>{figure.Label}</dt><dd>{figure.Value}</dd></div>"))}</dl>";

    public static Html Absent(string reason) => $"<p class='card absent'>{reason}</p>";

    public static Html Note(string text) => $"<p class=note>{text}</p>";

    public static Html Error(string? message) => message is null ? Html.Empty : $"<pre class=error>{message}</pre>";

    /// <summary>The start of some text, on one line.</summary>
    public static string Summary(string text)
    {
        var line = string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return line.Length > LongestSummary ? line[..LongestSummary] + "…" : line;
    }
}
