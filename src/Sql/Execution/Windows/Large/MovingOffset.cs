using Frames.Catalyst.Expressions;

namespace Frames.Sql.Execution.Windows.Large;

/// <summary>
/// <c>lag</c>, <c>lead</c> and <c>nth_value</c> in a large partition. One cursor counts the rows up to where the offset
/// starts, and another fetches the row at which it ends.
/// </summary>
internal sealed class MovingOffset
{
    private readonly LargePartition _partition;
    private readonly AnalyticCall _call;
    private readonly MovingFrame _frame;
    private readonly long _offset;
    private readonly CountingCursor _origin;
    private readonly CountingCursor _target;

    public MovingOffset(LargePartition partition, AnalyticCall call, MovingFrame frame)
    {
        (_partition, _call, _frame) = (partition, call, frame);
        _offset = AnalyticFunctions.Constant(call.Arguments[1]) * (call.Kind == AnalyticKind.Lag ? -1L : 1L);
        var ignoresNulls = call.IgnoreNulls && _offset != 0;
        _origin = new(partition, call.Arguments[0], ignoresNulls);
        _target = new(partition, call.Arguments[0], ignoresNulls);
    }

    public ColumnVector Next(RowBlock block)
    {
        var results = new VectorBuilder(_call.Type, block.Arena, block.Rows.RowCount);
        if (_call.Kind == AnalyticKind.NthValue)
        {
            AppendNth(_frame.Next(block), results);
        }
        else
        {
            AppendShifted(block, results);
        }

        return results.Build();
    }

    private void AppendNth(RowFrames frames, VectorBuilder results)
    {
        for (var row = 0; row < frames.Count; row++)
        {
            if (!_target.TryAppend(
                _origin.Before(frames.Starts.Span[row]) + _offset - 1, frames.Ends.Span[row], results))
            {
                results.AppendNull();
            }
        }
    }

    private void AppendShifted(RowBlock block, VectorBuilder results)
    {
        var defaults = _partition.EvaluatorOf(_call.Arguments[2]).Evaluate(block.Rows, block.Arena);
        for (var row = block.Start; row < block.End; row++)
        {
            var index = _offset > 0 ? _origin.Before(row + 1) + _offset - 1 : _origin.Before(row) + _offset;
            if (!_target.TryAppend(index, _partition.Count, results))
            {
                results.AppendRow(defaults, row - block.Start);
            }
        }
    }

    /// <summary>
    /// <see cref="CountedRows"/> for a whole partition, whose rows and indices are asked for in order.
    /// </summary>
    private sealed class CountingCursor(LargePartition partition, Expression value, bool ignoresNulls)
    {
        private readonly BlockCursor<CountedRows> _cursor = new(partition, block =>
            new(partition.EvaluatorOf(value).Evaluate(block.Rows, block.Arena), ignoresNulls, block.Arena));

        private int _passed;

        public int Before(int row)
        {
            if (!ignoresNulls)
            {
                return row;
            }

            while (_cursor.Block.End < row)
            {
                Advance();
            }

            return _passed + _cursor.Prepared.Before(row - _cursor.Block.Start);
        }

        /// <summary>Appends the value of the counted row with an index, if there is one before an end.</summary>
        public bool TryAppend(long index, int end, VectorBuilder results)
        {
            while (index - _passed >= _cursor.Prepared.Count && _cursor.Block.End < partition.Count)
            {
                Advance();
            }

            var row = _cursor.Prepared.Find(index - _passed, 0, end - _cursor.Block.Start);
            if (row >= 0)
            {
                results.AppendRow(_cursor.Prepared.Values, row);
            }

            return row >= 0;
        }

        private void Advance()
        {
            _passed += _cursor.Prepared.Count;
            _cursor.MoveNext();
        }
    }
}
