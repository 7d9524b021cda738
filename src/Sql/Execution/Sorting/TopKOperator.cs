using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Types;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Sorting;

/// <summary>
/// The first rows of a sort. Each task keeps its best rows so far; the last of those is a bar that drops most later
/// rows by their first key alone, before their other columns are read. A scan just below skips by that bar too.
/// </summary>
internal sealed class TopKOperator(int count, Seq<SortOrder> keys, Operator input) : Operator(input.Output, input)
{
    /// <summary>For more rows than this, a sort that can spill is the safer choice.</summary>
    public const int MostRows = 50_000;

    public override string Details => FormattableString.Invariant($"{count} by [{keys}]");

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (types, order, k) = (Types, SortOperator.OrderOf(keys, Output), count);
        var bar = new BarFilter(Output[order.Keys[0].Column], order.Keys[0]);
        var best = Pipe(Input.Run(query, Input.IsPipeline ? [bar] : []), Best);
        return best.PartitionCount == 1 ? best : Pipe(Exchange.Gather(query, this, best, types), Best);

        IEnumerable<Batch> Best(OperatorTask task, IEnumerable<Batch> batches) =>
            Keep(task, batches, types, order, k, bar);
    }

    private static IEnumerable<Batch> Keep(
        OperatorTask task, IEnumerable<Batch> batches, Seq<DataType> types, RowOrder order, int k, BarFilter bar)
    {
        using var memory = task.Reserve();
        var kept = new BatchBuilder(types);
        var hasBar = false;
        try
        {
            var contenders = task.Each(batches)
                .Select(batch => hasBar ? Contenders(batch, order.Keys[0], kept.Build(), k - 1, task.Scratch) : batch)
                .Where(batch => batch.RowCount > 0);
            foreach (var rows in contenders.Bounded())
            {
                kept.Append(rows);
                if (kept.RowCount >= 2 * k)
                {
                    hasBar = true;
                    Trim();
                    bar.Offer(kept.Build()[order.Keys[0].Column].GetValue(k - 1));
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

    private static Batch Contenders(Batch batch, SortKey key, Batch best, int barRow, Arena scratch) => batch.Select(
        BarFilter.Contenders(batch[key.Column], best[key.Column].Slice(barRow, 1, scratch), key, scratch), scratch);
}
