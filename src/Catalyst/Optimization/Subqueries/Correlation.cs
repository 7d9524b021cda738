using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Optimization.Subqueries;

/// <summary>
/// How an inner query depends on the rows of one outer plan. References to plans further out are left alone.
/// </summary>
internal sealed class Correlation(Plan outer)
{
    /// <summary>The columns that a query reads from any plan around it.</summary>
    public static IEnumerable<ColumnRef> FreeColumns(Plan query)
    {
        var nodes = query.NodesWithSubqueries().ToList();
        var read = nodes.SelectMany(node => node.Expressions)
            .SelectMany(e => e.Nodes())
            .OfType<OuterRef>()
            .Select(outer => outer.Column)
            .ToList();
        return read.Count == 0 ? read : read.Except(nodes.SelectMany(node => node.Output));
    }

    /// <summary>
    /// Whether a query has no one result: it reads an outer row, or a round of a recursion around it.
    /// </summary>
    public static bool Varies(Plan query) => FreeColumns(query).Any() || query.ReadsOpenRecursion();

    public bool IsIn(Expression expression) =>
        expression.Contains(part => part is OuterRef(var column) && outer.OutputSet.Contains(column));

    public bool IsInNode(Plan node) => node.Expressions.Any(IsIn);

    public bool IsIn(Plan plan) => plan.Contains(IsInNode);

    /// <summary>Makes references to the outer row into plain columns, for use where that row is at hand.</summary>
    public Expression Bind(Expression expression) =>
        expression.TransformUp(part =>
            part is OuterRef(var column) && outer.OutputSet.Contains(column) ? column : part);
}
