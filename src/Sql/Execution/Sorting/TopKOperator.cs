using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Types;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Sorting;

/// <summary>
/// The first rows of a sort. Each task keeps its best rows so far; the last of those is a bar that drops most later
/// rows by their first key alone, before their other columns are read.
/// </summary>
internal sealed class TopKOperator(int count, Seq<SortOrder> keys, Operator input) : Operator(input.Output, input)
{
    /// <summary>For more rows than this, a sort that can spill is the safer choice.</summary>
    public const int MostRows = 50_000;

    public override string Details => FormattableString.Invariant($"{count} by [{keys}]");

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (types, order, k) = (Types, SortOperator.OrderOf(keys, Output), count);
        var best = Pipe(Input.Run(query), (task, batches) => Best(task, batches, types, order, k));
        return best.PartitionCount == 1
            ? best
            : Pipe(Exchange.Gather(query, this, best, types), (task, batches) => Best(task, batches, types, order, k));
    }

    private static IEnumerable<Batch> Best(
        OperatorTask task, IEnumerable<Batch> batches, Seq<DataType> types, RowOrder order, int k)
    {
        using var memory = task.Reserve();
        var kept = new BatchBuilder(types);
        var hasBar = false;
        try
        {
            foreach (var batch in task.Each(batches))
            {
                var rows = hasBar ? Contenders(batch, order.Keys[0], kept.Build(), k - 1, task.Scratch) : batch;
                if (rows.RowCount > 0)
                {
                    kept.Append(rows);
                }

                if (kept.RowCount >= 2 * k)
                {
                    hasBar = true;
                    Trim();
                }

                memory.Resize(kept.Bytes);
            }

            Trim();
            foreach (var (start, rows) in task.Ranges(kept.RowCount))
            {
                yield return kept.Build().Slice(start, rows, task.Scratch);
            }
        }
        finally
        {
            kept.Dispose();
        }

        void Trim()
        {
            using var all = kept;
            kept = new(types, k);
            kept.Append(all.Build(), order.Sort(all.Build(), task.Scratch).Slice(0, Math.Min(k, all.RowCount)));
        }
    }

    /// <summary>The rows whose first key is not known to be worse than the bar's.</summary>
    private static unsafe Batch Contenders(Batch batch, SortKey key, Batch best, int barRow, Arena scratch)
    {
        var bar = ColumnVector.Constant(best[key.Column].Slice(barRow, 1, scratch), batch.RowCount);
        var isWorse = Comparisons.Compare(
            key.Ascending ? ComparisonKind.Greater : ComparisonKind.Less, batch[key.Column], bar, scratch);
        return batch.Select(
            Booleans.Select(Booleans.RowsThatAre(true, isWorse, scratch), batch.RowCount, scratch, set: false),
            scratch);
    }
}
