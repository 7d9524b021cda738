using System.Text.RegularExpressions;
using Frames.Core.Events;
using Frames.Ui.Markup;

namespace Frames.Ui.Pages;

/// <summary>
/// A query's operators as a graph that can be taken in at a glance. It leaves out the projections that cost little,
/// and the numbers that tell columns of one name apart.
/// </summary>
/// <param name="plan">The operators.</param>
/// <param name="isMeasured">Whether their totals are final.</param>
internal sealed partial class PlanGraph(IReadOnlyList<GraphNode> plan, bool isMeasured)
{
    private const int BoxHeight = 72;
    private const double NotableShare = 0.05;

    private readonly Dictionary<int, GraphNode> _nodes = plan.DistinctBy(node => node.Id).ToDictionary(node => node.Id);
    private readonly double _milliseconds = plan.Sum(node => Math.Max(0, node.Totals?.Milliseconds ?? 0));

    // Text such as Brand#23 looks like a column too, so only those count that a source lists or an alias names.
    private readonly HashSet<string> _columns =
    [
        .. from node in plan
           from declaration in (node.Inputs.Count == 0 ? SourceColumns() : Alias()).Matches(node.Details)
           from column in Column().Matches(declaration.Value)
           select column.Value,
    ];

    /// <summary>What a query reads, for one that has no text of its own.</summary>
    public string Sources => string.Join(
        ", ", plan.Where(node => node.Inputs.Count == 0).Select(node => $"{node.Name} {Brief(node)}").Distinct());

    public Html Draw() => Graph.Draw([.. plan.Where(node => !IsLeftOut(node)).Select(BoxOf)], BoxHeight);

    [GeneratedRegex(@"[\w)]+#\d+", RegexOptions.NonBacktracking)]
    private static partial Regex Column();

    [GeneratedRegex(@" AS [^#]*#\d+", RegexOptions.NonBacktracking)]
    private static partial Regex Alias();

    [GeneratedRegex(@"(^| )\[[^\]]*\]", RegexOptions.NonBacktracking)]
    private static partial Regex SourceColumns();

    /// <summary>The format and the folders in front of a file's name.</summary>
    [GeneratedRegex(@"^\w+ [^\[,]*/([^\[,/ ])", RegexOptions.NonBacktracking)]
    private static partial Regex Folders();

    private string Brief(GraphNode node)
    {
        var text = node.Inputs.Count > 0
            ? node.Details
            : SourceColumns().Replace(Folders().Replace(node.Details, "$1"), "", count: 1).TrimStart(',', ' ');
        return Column()
            .Replace(text, match => _columns.Contains(match.Value) ? match.Value.Split('#')[0] : match.Value);
    }

    private OperatorTotals? TotalsOf(GraphNode node) => isMeasured ? node.Totals : null;

    private double ShareOf(GraphNode node) =>
        Math.Max(0, TotalsOf(node)?.Milliseconds ?? 0) / Math.Max(0.001, _milliseconds);

    private bool IsLeftOut(GraphNode node) =>
        node is { Name: "Project", Inputs: [var input] } && ShareOf(node) < NotableShare
        && _nodes.TryGetValue(input, out var below) && below.Name != node.Name;

    private Box BoxOf(GraphNode node)
    {
        var totals = TotalsOf(node);
        var spill = totals?.SpilledBytes > 0
            ? Html.Of($"<em>{Amounts.Bytes(totals.SpilledBytes)} spilled</em>")
            : Html.Empty;
        var measures = totals is null ? Html.Empty : $"""
            <footer><span>{Amounts.Count(totals.Rows, "row")}</span>{spill}
            <span>{Amounts.Duration(totals.Milliseconds)}</span></footer>
            <progress value={ShareOf(node):0.###}></progress>
            """;
        var edges =
            from input in node.Inputs.Where(_nodes.ContainsKey).Select(id => _nodes[id])
            let rows = Math.Max(1, TotalsOf(input)?.Rows ?? 1)
            select new Edge(IsLeftOut(input) ? input.Inputs[0] : input.Id, Thickness: 1 + Math.Log10(rows));
        Html content =
            $"<h3><b>{node.Name}</b>{totals?.Choice}</h3><p title='{node.Details}'>{Brief(node)}</p>{measures}";
        return new(node.Id, [.. edges], content);
    }
}
