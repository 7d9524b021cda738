using Frames.Catalyst.Expressions;
using Frames.Columnar.Sorting;

namespace Frames.Sql.Execution.Windows.Large;

/// <summary>The frames of a call, for one block after the other.</summary>
internal sealed class MovingFrame(LargePartition partition, WindowCall call)
{
    private readonly MovingEdge _lower = new(partition, call.Lower, call.IsRange, isEnd: false);
    private readonly MovingEdge _upper = new(partition, call.Upper, call.IsRange, isEnd: true);

    public RowFrames Next(RowBlock block) => RowFrames.Between(_lower.Next(block), _upper.Next(block));
}

/// <summary>One edge of a frame, as a row of the partition.</summary>
internal sealed class MovingEdge(LargePartition partition, Expression edge, bool isRange, bool isEnd)
{
    private readonly BlockCursor<Batch> _keys = new(partition, block => block.Rows);
    private int _position;

    /// <summary>The first of each row's peers, or the row after the last.</summary>
    public static MovingEdge OfPeers(LargePartition partition, bool isEnd) =>
        new(partition, FrameEdge.CurrentRow, isRange: true, isEnd);

    public Selection Next(RowBlock block)
    {
        var (edgeOf, edges) = (EdgesIn(block), Selection.Allocate(block.Rows.RowCount, block.Arena));
        for (var row = 0; row < edges.Count; row++)
        {
            edges.Span[row] = edgeOf(row);
        }

        return edges;
    }

    private Func<int, int> EdgesIn(RowBlock block)
    {
        if (edge is FrameEdge { IsUnbounded: true })
        {
            return _ => isEnd ? partition.Count : 0;
        }

        if (!isRange)
        {
            var first = block.Start + RowFrames.Distance(edge, isEnd);
            return row => (int)Math.Clamp(first + row, 0, partition.Count);
        }

        if (edge is FrameEdge)
        {
            return row => Seek(partition.Order.Compare, block.Rows, row);
        }

        var key = partition.Order.Keys[0];
        var bounds = new Batch(block.Rows.RowCount, partition.EvaluatorOf(edge).Evaluate(block.Rows, block.Arena));
        Func<Batch, int, Batch, int, int> compare = (keys, at, values, row) =>
            RowOrder.Compare(key, keys[key.Column], at, values[0], row);
        return row => Seek(compare, bounds, row);
    }

    /// <summary>Goes on to the first row at a bound or, for an end, past it.</summary>
    private int Seek(Func<Batch, int, Batch, int, int> compare, Batch bounds, int row)
    {
        for (; _position < partition.Count; _position++)
        {
            var keys = _keys.Reach(_position + 1);
            if (compare(keys.Rows, _position - keys.Start, bounds, row) >= (isEnd ? 1 : 0))
            {
                break;
            }
        }

        return _position;
    }
}
