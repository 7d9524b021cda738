using Frames.Columnar.Sorting;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Sorting;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Joins one partition of each side by sorting both. It then moves through them a range of keys at a time, about a
/// batch long, and joins the two sides' rows of that range. Rows with one key are never parted, and spill if they must.
/// </summary>
internal sealed class MergeJoin(OperatorTask task, JoinSpec join)
{
    private readonly RowOrder _keyOrder = new([.. join.NullSafe.Select((_, key) => new SortKey(key))]);
    private readonly PartitionJoin _rangeJoin = new(task.Fork(), join);
    private readonly Side[] _sides = [new(task, join.Build), new(task, join.Probe)];

    public IEnumerable<Batch> Run(IEnumerable<Batch> build, Func<IEnumerable<Batch>> probe)
    {
        using var buildRows = new BatchCursor(_sides[0].Sorter.Sort(build));
        using var probeRows = new BatchCursor(_sides[1].Sorter.Sort(probe()));
        (Side Side, BatchCursor Cursor)[] inputs = [(_sides[0], buildRows), (_sides[1], probeRows)];
        while (Array.FindAll(inputs, input => input.Cursor.HasRows()) is [_, ..] open)
        {
            var ends = open.Select(input => input.Cursor.Batch.Project(input.Side.Keys));
            var lowest = ends.Aggregate((a, b) => _keyOrder.Compare(b, b.RowCount - 1, a, a.RowCount - 1) < 0 ? b : a);
            using var bound = new BatchBuilder(join.Build.KeyColumns.Map(key => key.Type));
            bound.Append(lowest, lowest.RowCount - 1, 1);
            Array.ForEach(open, input => TakeThrough(bound.Build(), input.Side, input.Cursor));
            foreach (var batch in _rangeJoin.Run(_sides[0].Range.Read(), _sides[1].Range.Read))
            {
                yield return batch;
            }

            Array.ForEach(_sides, side => side.Range.Dispose());
        }
    }

    private void TakeThrough(Batch bound, Side side, BatchCursor cursor)
    {
        while (cursor.HasRows()
            && _keyOrder.FirstAfter(cursor.Batch.Project(side.Keys), cursor.Position, bound, 0) is var end
            && end > cursor.Position)
        {
            task.NextBatch();
            side.Range.Append(cursor.Batch.Slice(cursor.Position, end - cursor.Position, task.Scratch));
            cursor.Position = end;
        }
    }

    private sealed class Side(OperatorTask task, JoinSide side)
    {
        public int[] Keys => side.Keys;

        public ExternalSorter Sorter { get; } =
            new(task.Fork(), side.Types, new([.. side.Keys.Select(key => new SortKey(key))]));

        public RowBuffer Range { get; } = task.Context.Own(new RowBuffer(task, side.Types));
    }
}
