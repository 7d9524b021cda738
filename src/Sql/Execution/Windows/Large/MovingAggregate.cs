using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Windows.Large;

/// <summary>
/// An aggregate over the frames of a large partition. A frame is some rows of the block in which it starts, the whole
/// blocks after that, and some rows of the block in which it ends. Of a whole block, only its state is kept.
/// </summary>
internal sealed class MovingAggregate(LargePartition partition, AggregateCall call, MovingFrame frame)
{
    private readonly BlockCursor<FrameAggregation> _head = new(partition, block => Over(block, partition, call));
    private readonly BlockCursor<FrameAggregation> _tail = new(partition, block => Over(block, partition, call));
    private readonly Arena _memory = partition.Own(new Arena());

    /// <summary>The last result, if a whole block had that one frame, as the next block is then likely to.</summary>
    private (int Start, int End, ColumnVector Result)? _repeated;

    /// <summary>The aggregate over one state for each block. Short frames never need it.</summary>
    private FrameAggregation Blocks => field ??= SumUpBlocks();

    public ColumnVector Next(RowBlock block)
    {
        var (frames, indexOf) = frame.Next(block).Distinct(block.Arena);
        var (start, end) = (frames.Starts.Span[0], frames.Ends.Span[0]);
        if (frames.Count == 1 && _repeated is { } known && (known.Start, known.End) == (start, end))
        {
            return ColumnVector.Coded(known.Result, indexOf);
        }

        _memory.Reset();
        var results = new VectorBuilder(call.Type, _memory, frames.Count);
        while (results.Length < frames.Count)
        {
            AppendSome(frames.Slice(results.Length, frames.Count - results.Length), results);
        }

        _repeated = frames.Count == 1 ? (start, end, results.Build()) : null;
        return ColumnVector.Coded(results.Build(), indexOf);
    }

    private static FrameAggregation Over(RowBlock block, LargePartition partition, AggregateCall call) =>
        FrameAggregation.Of(call, block.Rows, partition.EvaluatorOf, partition.Task, block.Arena);

    /// <summary>Computes the frames that start and end in the same blocks as the first.</summary>
    private void AppendSome(RowFrames frames, VectorBuilder results)
    {
        var (head, tail) = (_head.Reach(frames.Starts.Span[0]), _tail.Reach(frames.Ends.Span[0]));
        var count = 1;
        while (count < frames.Count && frames.Starts.Span[count] <= head.End && frames.Ends.Span[count] <= tail.End)
        {
            count++;
        }

        using var arena = new Arena();
        var (some, accumulator) = (frames.Slice(0, count), call.Function.AccumulatorFor(count, arena));
        _head.Prepared.AddTo(accumulator, some.Within(head.Start, head.End, arena));
        if (tail.Index > head.Index + 1)
        {
            Blocks.AddTo(
                accumulator,
                new(Selection.Repeat(head.Index + 1, count, arena), Selection.Repeat(tail.Index, count, arena)));
        }

        if (tail.Index > head.Index)
        {
            _tail.Prepared.AddTo(accumulator, some.Within(tail.Start, tail.End, arena));
        }

        results.AppendAll(accumulator.Results(0, count, arena));
    }

    private FrameAggregation SumUpBlocks()
    {
        var memory = partition.Own(new Arena());
        var states = new VectorBuilder(call.Function.StateType, memory);
        foreach (var block in partition.Blocks())
        {
            var (arena, accumulator) = (block.Arena, call.Function.AccumulatorFor(1, block.Arena));
            var whole = new RowFrames(Selection.Of([0], arena), Selection.Of([block.Rows.RowCount], arena));
            Over(block, partition, call).AddTo(accumulator, whole);
            states.AppendAll(accumulator.States(0, 1, arena));
        }

        return new(call.Function, [states.Build()], states.Length, partition.Task, memory) { HoldsStates = true };
    }
}
