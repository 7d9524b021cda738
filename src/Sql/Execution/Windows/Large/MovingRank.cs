using Frames.Catalyst.Expressions;

namespace Frames.Sql.Execution.Windows.Large;

/// <summary>The functions that rank the rows of a large partition.</summary>
internal sealed class MovingRank(LargePartition partition, AnalyticCall call)
{
    private readonly MovingEdge _peers = MovingEdge.OfPeers(partition, isEnd: call.Kind == AnalyticKind.CumeDist);
    private int _denseRank;

    public ColumnVector Next(RowBlock block)
    {
        if (call.Kind == AnalyticKind.RowNumber)
        {
            return Fill(row => block.Start + row + 1);
        }

        if (call.Kind == AnalyticKind.Ntile)
        {
            var buckets = AnalyticFunctions.Constant(call.Arguments[0]);
            return Fill(row => AnalyticFunctions.Bucket(block.Start + row, partition.Count, buckets));
        }

        var peers = _peers.Next(block);
        return call.Kind switch
        {
            AnalyticKind.Rank => Fill(row => peers.Span[row] + 1),
            AnalyticKind.DenseRank => Fill(row => _denseRank += peers.Span[row] == block.Start + row ? 1 : 0),
            AnalyticKind.PercentRank => Fill(row => (double)peers.Span[row] / Math.Max(1, partition.Count - 1)),
            _ => Fill(row => (double)peers.Span[row] / partition.Count),
        };

        ColumnVector Fill<T>(Func<int, T> valueOf)
            where T : unmanaged => AnalyticFunctions.Fill(block.Rows.RowCount, call.Type, block.Arena, valueOf);
    }
}
