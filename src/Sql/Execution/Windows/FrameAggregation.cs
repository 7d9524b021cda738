using System.Runtime.CompilerServices;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Sql.Execution.Windows;

/// <summary>
/// Runs any aggregate function over frames, with no more than an <see cref="Accumulator"/> offers. Each distinct frame
/// is a group. Short frames are fed their rows. Long ones are fed from a tree of states for runs of 1, 2, 4 and more
/// rows, so a frame costs the logarithm of its length. Either way rows arrive in their order.
/// </summary>
/// <param name="function">The aggregate.</param>
/// <param name="arguments">Its arguments, for the rows that count.</param>
/// <param name="rowCount">The number of those rows.</param>
/// <param name="task">Supplies scratch memory.</param>
/// <param name="arena">Holds the result, and the tree.</param>
internal sealed class FrameAggregation(
    AggregateFunction function, ColumnVector[] arguments, int rowCount, OperatorTask task, Arena arena)
{
    /// <summary>Up to this many rows for each input row, feeding rows is cheaper than building the tree.</summary>
    private const int DirectRowsPerRow = 24;

    private readonly List<ColumnVector> _levels = [];

    /// <summary>The result for each frame.</summary>
    public ColumnVector Compute(RowFrames frames)
    {
        var distinct = Runs.Of([AsVector(frames.Starts), AsVector(frames.Ends)], frames.Starts.Count, arena);
        var firsts = distinct.Starts.Slice(0, distinct.Count);
        var (starts, ends) = (frames.Starts.Take(firsts, arena), frames.Ends.Take(firsts, arena));
        var covered = Enumerable.Range(0, starts.Count).Sum(i => (long)ends.Span[i] - starts.Span[i]);
        var isDirect = covered <= (long)DirectRowsPerRow * rowCount;
        if (!isDirect)
        {
            BuildTree();
        }

        var results = new VectorBuilder(function.Type, arena, starts.Count);
        foreach (var (first, count) in task.Ranges(starts.Count))
        {
            var accumulator = NewAccumulator(count, task.Scratch);
            var some = new RowFrames(starts.Slice(first, count), ends.Slice(first, count));
            (isDirect ? (Action<Accumulator, RowFrames>)FeedRows : FeedStates)(accumulator, some);
            results.AppendAll(accumulator.Results(0, count, task.Scratch));
        }

        return ColumnVector.Coded(results.Build(), distinct.IndexOf);
    }

    private static unsafe ColumnVector AsVector(Selection rows) =>
        new(DataTypes.Integer, PhysicalType.Int32, rows.Count, rows.Rows, null);

    private Accumulator NewAccumulator(int groups, Arena memory)
    {
        var accumulator = function.CreateAccumulator(memory);
        accumulator.Resize(groups);
        return accumulator;
    }

    private void FeedRows(Accumulator accumulator, RowFrames frames)
    {
        using var step = new Arena();
        var (rows, groups) =
            (Selection.Allocate(Batch.TargetRows, task.Scratch), Selection.Allocate(Batch.TargetRows, task.Scratch));
        var count = 0;
        for (var frame = 0; frame < frames.Starts.Count; frame++)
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
                accumulator.Update(values, new(groups.Slice(0, count), frames.Starts.Count), step);
                count = 0;
            }
        }
    }

    private void BuildTree()
    {
        for (var count = rowCount; count > 0; count /= 2)
        {
            task.NextBatch();
            var accumulator = NewAccumulator(count, arena);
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
                accumulator.Update(arguments, new(Selection.Range(0, count, task.Scratch), count), task.Scratch);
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

    /// <summary>Nodes of one level of the tree, and the frames that they go to.</summary>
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
