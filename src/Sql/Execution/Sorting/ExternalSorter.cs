using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Types;
using Frames.Core.Memory;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Sorting;

/// <summary>
/// A stable sort of any number of rows. What does not fit memory goes to disk as sorted runs, to be merged.
/// </summary>
internal sealed class ExternalSorter(OperatorTask task, Seq<DataType> types, RowOrder order)
{
    /// <summary>The most runs that are merged at once. Each has a batch in memory.</summary>
    private const int MergeWidth = 16;

    private readonly MemoryReservation _memory = task.Reserve();
    private readonly OperatorTask _merging = task.Fork();

    public IEnumerable<Batch> Sort(IEnumerable<Batch> batches)
    {
        List<SpilledRows> runs = [];
        var rows = new BatchBuilder(types);
        try
        {
            foreach (var batch in task.Each(batches.Bounded()))
            {
                rows.Append(batch);

                // A builder holds its old and its new buffer of a column while it grows.
                if (!_memory.TryResize((rows.Bytes * 5 / 4) + ((long)rows.RowCount * RowSorter.BytesPerRow))
                    && rows.Bytes > OperatorTask.LeastMemory)
                {
                    runs.Add(Spill(InOrder(rows.Build(), task)));
                    rows.Dispose();
                    rows = new(types);
                }
            }

            if (runs.Count > 0)
            {
                runs.Add(Spill(InOrder(rows.Build(), task)));
                rows.Dispose();
            }

            while (runs.Count > MergeWidth)
            {
                runs = [.. runs.Chunk(MergeWidth).Select(some => Spill(Merge(some)))];
            }

            foreach (var batch in runs.Count == 0 ? InOrder(rows.Build(), task) : Merge([.. runs]))
            {
                yield return batch;
            }
        }
        finally
        {
            rows.Dispose();
            _memory.Resize(0);
        }
    }

    private IEnumerable<Batch> InOrder(Batch rows, OperatorTask step)
    {
        using var memory = new Arena();
        var sorted = order.Sort(rows, memory);
        foreach (var (start, count) in step.Ranges(rows.RowCount))
        {
            yield return rows.Select(sorted.Slice(start, count), step.Scratch);
        }
    }

    private SpilledRows Spill(IEnumerable<Batch> sorted)
    {
        var run = new SpilledRows(task, types);
        foreach (var batch in sorted.Bounded())
        {
            run.WriteCopy(batch);
        }

        run.Flush();
        return run;
    }

    /// <summary>
    /// Merges without comparing row by row. Of the runs' current batches, one ends lowest; no later batch can have a
    /// row below that end, so all rows up to it are taken from every run and radix-sorted together.
    /// </summary>
    private IEnumerable<Batch> Merge(SpilledRows[] runs)
    {
        var cursors = Array.ConvertAll(runs, run => task.Context.Own(new BatchCursor(run.Read())));
        while (Array.FindAll(cursors, cursor => cursor.HasRows()) is [_, ..] open)
        {
            var lowest = open.Aggregate((a, b) => order.Compare(b.Batch, b.LastRow, a.Batch, a.LastRow) < 0 ? b : a);
            using var ready = new BatchBuilder(types);
            var isPastLowest = false;
            foreach (var cursor in open)
            {
                // Later runs wait with their rows at the bound, since the lowest run may have more of those.
                var end =
                    order.FirstAfter(cursor.Batch, cursor.Position, lowest.Batch, lowest.LastRow, orAt: isPastLowest);
                ready.Append(cursor.Batch, cursor.Position, end - cursor.Position);
                cursor.Position = end;
                isPastLowest |= cursor == lowest;
            }

            _memory.Resize(2 * ready.Bytes);
            foreach (var batch in InOrder(ready.Build(), _merging))
            {
                yield return batch;
            }
        }

        Array.ForEach(runs, run => run.Dispose());
    }
}
