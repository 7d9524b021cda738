using Frames.Columnar.Memory;
using Frames.Core.Memory;
using Frames.Sql.Execution.Sorting;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Joins one partition of each side within the task's memory. It builds a table of as many rows as fit, and reads the
/// probe side once for each such table. That works however the keys are spread, even if all rows have one key.
/// </summary>
internal sealed class PartitionJoin(OperatorTask task, JoinSpec join)
{
    private readonly JoinProber _prober = new(task, join);
    private readonly MemoryReservation _memory = task.Reserve();

    public IEnumerable<Batch> Run(IEnumerable<Batch> build, Func<IEnumerable<Batch>> probe)
    {
        using var buildRows = new BatchCursor(build);
        List<ulong[]> probeMatched = [];
        _prober.Restart();
        for (var isLast = false; !isLast;)
        {
            using var rows = new BatchBuilder(join.Build.Types);
            using var indexMemory = new Arena();
            isLast = Fill(rows, buildRows);
            var table = JoinTable.Of(join, rows.Build(), indexMemory);
            foreach (var batch in Pass(table, probe(), probeMatched, isLast))
            {
                yield return batch;
            }
        }

        _memory.Resize(0);
    }

    /// <summary>Takes build rows until memory is refused, and says whether it took the last.</summary>
    private bool Fill(BatchBuilder rows, BatchCursor source)
    {
        while (source.HasRows())
        {
            if (!_memory.TryResize((rows.Bytes * 5 / 4) + ((long)rows.RowCount * JoinTable.IndexBytesPerRow))
                && rows.Bytes > OperatorTask.LeastMemory)
            {
                return false;
            }

            rows.Append(source.Batch);
            source.Position = source.Batch.RowCount;
        }

        return true;
    }

    private IEnumerable<Batch> Pass(JoinTable table, IEnumerable<Batch> probe, List<ulong[]> probeMatched, bool isLast)
    {
        _prober.Notice(table);
        var buildMatched = join.BuildFate == RowFate.Nothing ? null : new ulong[Bitmap.Words(table.Rows.RowCount)];
        var output = task.Each(probe).SelectMany((batch, index) =>
        {
            if (join.ProbeFate == RowFate.Nothing || (isLast && probeMatched.Count == 0))
            {
                return _prober.Join(batch, table, buildMatched);
            }

            if (index == probeMatched.Count)
            {
                probeMatched.Add(new ulong[Bitmap.Words(batch.RowCount)]);
            }

            var pairs = _prober.Pairs(batch, table, probeMatched[index], buildMatched);
            return isLast ? pairs.Concat(_prober.Finish(batch, isBuild: false, probeMatched[index], 0)) : pairs;
        });
        return buildMatched is null ? output : output.Concat(_prober.FinishBuild(table, buildMatched, 0, 1));
    }
}
