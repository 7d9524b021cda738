using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

/// <summary>Each partition stops once it has enough rows, and one task then takes the first of them all.</summary>
internal sealed class LimitOperator(long offset, long end, Operator input) : Operator(input.Output, input)
{
    public override string Details =>
        FormattableString.Invariant($"rows {offset} to {(end == long.MaxValue ? "the end" : end)}");

    /// <summary>The rows from a start up to an end. It reads no batch that it does not need.</summary>
    public static IEnumerable<Batch> Slice(OperatorTask task, IEnumerable<Batch> batches, long start, long end)
    {
        var seen = 0L;
        foreach (var batch in start < end ? task.Each(batches) : [])
        {
            var (first, last) = (Math.Max(0, start - seen), Math.Min(batch.RowCount, end - seen));
            if (first < last)
            {
                yield return batch.Slice((int)first, (int)(last - first), task.Scratch);
            }

            if ((seen += batch.RowCount) >= end)
            {
                yield break;
            }
        }
    }

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (start, stop) = (offset, end);
        var leading = Pipe(Input.Run(query).Indeterminate(), (task, batches) => Slice(task, batches, 0, stop));
        return Pipe(Exchange.Gather(query, this, leading, Types), (task, batches) => Slice(task, batches, start, stop));
    }
}
