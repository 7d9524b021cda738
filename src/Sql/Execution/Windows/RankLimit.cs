using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Sorting;

namespace Frames.Sql.Execution.Windows;

/// <summary>Says that only the first few ranks of each of a window's partitions are wanted.</summary>
/// <param name="Count">How many.</param>
/// <param name="IsDense">Whether rows that tie take one rank between them.</param>
internal sealed record RankLimit(int Count, bool IsDense)
{
    private const int MostRanks = 128;

    /// <summary>
    /// The limit that a filter puts on the window below it, if no function there needs the other rows.
    /// </summary>
    public static RankLimit? Of(Expression condition, Catalyst.Plans.Window window)
    {
        var kinds = window.Functions.ToDictionary(
            function => function.ToColumn(), function => (((WindowCall)function.Child).Function as AnalyticCall)?.Kind);
        if (window.OrderBy is not [var first, ..] || !RowSorter.HasWords(first.Child.Type)
            || !kinds.Values.All(kind => kind is AnalyticKind.RowNumber or AnalyticKind.Rank or AnalyticKind.DenseRank))
        {
            return null;
        }

        return condition.Conjuncts().Select(conjunct =>
                conjunct is Comparison(
                    (ComparisonKind.Less or ComparisonKind.LessOrEqual or ComparisonKind.Equal) and var kind,
                    ColumnRef rank,
                    Literal { Value: int bound and > 0 and <= MostRanks })
                && kinds.TryGetValue(rank, out var function)
                    ? new RankLimit(
                        Math.Max(1, kind == ComparisonKind.Less ? bound - 1 : bound),
                        function == AnalyticKind.DenseRank)
                    : null)
            .OfType<RankLimit>().MinBy(limit => limit.Count);
    }
}
