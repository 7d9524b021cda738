using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;

namespace Frames.Sql.Execution.Windows;

/// <summary>Whole window partitions, sorted, and the runs and frames in them.</summary>
internal sealed class WindowRows(Batch rows, int[] partitionKeys, RowOrder order, Arena arena)
{
    private Runs? _peers;

    public Batch Rows => rows;

    public int Count => rows.RowCount;

    public Arena Arena => arena;

    public Runs Partitions { get; } = Runs.Of(partitionKeys.Select(key => rows[key]), rows.RowCount, arena);

    /// <summary>The rows of a partition that tie in the window's order.</summary>
    public Runs Peers => _peers ??=
        Runs.Of(partitionKeys.Concat(order.Keys.Select(key => key.Column)).Select(key => rows[key]), Count, arena);

    /// <param name="call">The call whose frame is wanted.</param>
    /// <param name="evaluate">Gives the values of a RANGE frame's edge.</param>
    public RowFrames FramesOf(WindowCall call, Func<Expression, ColumnVector> evaluate)
    {
        return RowFrames.Between(Edges(call.Lower, isEnd: false), Edges(call.Upper, isEnd: true));

        Selection Edges(Expression edge, bool isEnd) => edge switch
        {
            FrameEdge { IsUnbounded: true } => EdgesOf(Partitions, isEnd),
            FrameEdge when call.IsRange => EdgesOf(Peers, isEnd),
            _ when call.IsRange => EdgesAt(evaluate(edge), isEnd),
            _ => EdgesAway(RowFrames.Distance(edge, isEnd)),
        };
    }

    private Selection EdgesOf(Runs runs, bool isEnd) =>
        runs.Starts.Slice(isEnd ? 1 : 0, runs.Count).Take(runs.IndexOf, arena);

    private Selection EdgesAway(long offset)
    {
        var edges = Selection.Allocate(Count, arena);
        var span = edges.Span;
        for (var row = 0; row < span.Length; row++)
        {
            span[row] = (int)Math.Clamp(row + offset, Partitions.Start(row), Partitions.End(row));
        }

        return edges;
    }

    /// <summary>
    /// The first row at each bound, or past it. Bounds rise with the rows, so one pointer walks a partition.
    /// </summary>
    private Selection EdgesAt(ColumnVector bounds, bool isEnd)
    {
        var key = order.Keys[0];
        var keys = rows[key.Column];
        var edges = Selection.Allocate(Count, arena);
        for (int row = 0, edge = 0; row < Count; row++)
        {
            edge = Math.Max(edge, Partitions.Start(row));
            while (edge < Partitions.End(row) && RowOrder.Compare(key, keys, edge, bounds, row) < (isEnd ? 1 : 0))
            {
                edge++;
            }

            edges.Span[row] = edge;
        }

        return edges;
    }
}
