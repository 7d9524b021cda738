using System.Runtime.CompilerServices;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Windows;

/// <summary>
/// Runs any aggregate function over frames, with no more than an <see cref="Accumulator"/> offers. Each distinct frame
/// is a group. Short frames are fed their rows. Long ones are fed from a tree of states for runs of 1, 2, 4 and more
/// rows, so a frame costs the logarithm of its length. Either way rows arrive in their order.
/// </summary>
/// <param name="function">The aggregate.</param>
/// <param name="arguments">Its arguments.</param>
/// <param name="rowCount">The number of rows.</param>
/// <param name="task">Supplies scratch memory.</param>
/// <param name="arena">Holds the result, and the tree.</param>
internal sealed class FrameAggregation(
    AggregateFunction function, ColumnVector[] arguments, int rowCount, OperatorTask task, Arena arena)
{
    /// <summary>Up to this many rows for each input row, feeding rows is cheaper than building the tree.</summary>
    private const int DirectRowsPerRow = 24;

    private readonly List<ColumnVector> _levels = [];
    private long _covered;

    /// <summary>Whether the one argument holds states, each of which stands for many rows.</summary>
    public bool HoldsStates { get; init; }

    public static FrameAggregation Of(
        AggregateCall call, Batch rows, Func<Expression, Evaluator> evaluatorOf, OperatorTask task, Arena arena)
    {
        ColumnVector[] arguments = [.. call.Arguments.Select(argument => evaluatorOf(argument).Evaluate(rows, arena))];
        return new(call.Function, arguments, rows.RowCount, task, arena);
    }

    /// <summary>The result for each frame.</summary>
    public ColumnVector Compute(RowFrames frames)
    {
        var (distinct, indexOf) = frames.Distinct(arena);
        Expect(distinct);
        var results = new VectorBuilder(function.Type, arena, distinct.Count);
        foreach (var (first, count) in task.Ranges(distinct.Count))
        {
            var accumulator = function.AccumulatorFor(count, task.Scratch);
            Feed(accumulator, distinct.Slice(first, count));
            results.AppendAll(accumulator.Results(0, count, task.Scratch));
        }

        return ColumnVector.Coded(results.Build(), indexOf);
    }

    /// <summary>Adds the rows of each frame to the group of its number.</summary>
    public void AddTo(Accumulator accumulator, RowFrames frames)
    {
        Expect(frames);
        task.NextBatch();
        Feed(accumulator, frames);
    }

    /// <summary>Builds the tree once the frames so far are long enough to pay for it.</summary>
    private void Expect(RowFrames frames)
    {
        _covered += Enumerable.Range(0, frames.Count).Sum(i => (long)frames.Ends.Span[i] - frames.Starts.Span[i]);
        if (_levels.Count == 0 && _covered > (long)DirectRowsPerRow * rowCount)
        {
            BuildTree();
        }
    }

    private void Feed(Accumulator accumulator, RowFrames frames) =>
        (_levels.Count == 0 ? (Action<Accumulator, RowFrames>)FeedRows : FeedStates)(accumulator, frames);

    private void Add(Accumulator accumulator, ColumnVector[] values, GroupIds groups, Arena scratch)
    {
        if (HoldsStates)
        {
            accumulator.Merge(values[0], groups, scratch);
        }
        else
        {
            accumulator.Update(values, groups, scratch);
        }
    }

    private void FeedRows(Accumulator accumulator, RowFrames frames)
    {
        using var step = new Arena();
        var (rows, groups) =
            (Selection.Allocate(Batch.TargetRows, task.Scratch), Selection.Allocate(Batch.TargetRows, task.Scratch));
        var count = 0;
        for (var frame = 0; frame < frames.Count; frame++)
        {
            for (int row = frames.Starts.Span[frame], end = frames.Ends.Span[frame]; row < end; row++)
            {
                (rows.Span[count], groups.Span[count]) = (row, frame);
                if (++count == Batch.TargetRows)
                {
                    Flush();
                }
            }
        }

        Flush();

        void Flush()
        {
            if (count > 0)
            {
                step.Reset();
                var values = Array.ConvertAll(arguments, argument => argument.Take(rows.Slice(0, count), step));
                Add(accumulator, values, new(groups.Slice(0, count), frames.Count), step);
                count = 0;
            }
        }
    }

    private void BuildTree()
    {
        for (var count = rowCount; count > 0; count /= 2)
        {
            task.NextBatch();
            var accumulator = function.AccumulatorFor(count, arena);
            if (_levels is [.., var below])
            {
                var parents = Selection.Allocate(2 * count, task.Scratch);
                for (var i = 0; i < parents.Count; i++)
                {
                    parents.Span[i] = i / 2;
                }

                accumulator.Merge(below.Slice(0, parents.Count, task.Scratch), new(parents, count), task.Scratch);
            }
            else
            {
                Add(accumulator, arguments, new(Selection.Range(0, count, task.Scratch), count), task.Scratch);
            }

            _levels.Add(accumulator.States(0, count, arena).Flatten(arena));
        }
    }

    /// <summary>
    /// Climbs the tree from both ends of every frame. What the left ends pass is merged on the way up, and what the
    /// right ends pass on the way back, which is the order of the rows.
    /// </summary>
    private void FeedStates(Accumulator accumulator, RowFrames frames)
    {
        var scratch = task.Scratch;
        Span<int> starts =
            Selection.Of(frames.Starts.Span, scratch).Span, ends = Selection.Of(frames.Ends.Span, scratch).Span;
        var rights = new Stack<Picks>();
        foreach (var level in _levels)
        {
            var (left, right) = (new Picks(level, starts.Length, scratch), new Picks(level, starts.Length, scratch));
            for (var frame = 0; frame < starts.Length; frame++)
            {
                var (start, end) = (starts[frame], ends[frame]);
                start += left.AddIf(start < end ? start & 1 : 0, frame, start);
                end -= right.AddIf(start < end ? end & 1 : 0, frame, end - 1);
                (starts[frame], ends[frame]) = (start >> 1, end >> 1);
            }

            left.MergeInto(accumulator, scratch);
            rights.Push(right);
        }

        foreach (var right in rights)
        {
            right.MergeInto(accumulator, scratch);
        }
    }

    /// <summary>Nodes of one level of the tree, and the frames that they go to: at most one each.</summary>
    private sealed unsafe class Picks(ColumnVector level, int frameCount, Arena arena)
    {
        private readonly int* _frames = arena.Allocate<int>(frameCount);
        private readonly int* _nodes = arena.Allocate<int>(frameCount);
        private int _count;

        /// <summary>
        /// Takes the node if <paramref name="take"/> is one, without a branch, and returns that number.
        /// </summary>
        [MethodImpl(Hot.Inline)]
        public int AddIf(int take, int frame, int node)
        {
            (_frames[_count], _nodes[_count]) = (frame, node);
            _count += take;
            return take;
        }

        public void MergeInto(Accumulator accumulator, Arena scratch)
        {
            if (_count > 0)
            {
                accumulator.Merge(
                    level.Take(new(_nodes, _count), scratch), new(new(_frames, _count), frameCount), scratch);
            }
        }
    }
}
