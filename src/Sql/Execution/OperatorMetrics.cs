using System.Diagnostics;
using System.Globalization;
using Frames.Core.Events;

namespace Frames.Sql.Execution;

/// <summary>
/// An operator's rows, time and spill, summed over its tasks. The time leaves out its inputs', but since columns are
/// made on demand, it includes decoding or gathering those that this operator was the first to read.
/// </summary>
internal sealed class OperatorMetrics(FramesContext context)
{
    private readonly Accumulator<long, long> _rows = context.LongAccumulator();
    private readonly Accumulator<double, double> _milliseconds = context.DoubleAccumulator();
    private readonly Accumulator<long, long> _spilledBytes = context.LongAccumulator();

    /// <summary>What the operator chose to do, once it knew its input's size.</summary>
    public string? Choice { get; set; }

    public OperatorTotals Totals => new(_rows.Value, _milliseconds.Value, _spilledBytes.Value, Choice);

    public IEnumerable<Batch> Count(IEnumerable<Batch> output)
    {
        var rows = 0L;
        try
        {
            foreach (var batch in output)
            {
                rows += batch.RowCount;
                yield return batch;
            }
        }
        finally
        {
            _rows.Add(rows);
        }
    }

    public IEnumerable<TOut> Time<TIn, TOut>(
        TaskContext task, IEnumerable<TIn> input, Func<IEnumerable<TIn>, IEnumerable<TOut>> work) =>
        Charge(task, () => work(Charge(task, () => input, sign: -1)), sign: 1);

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{(Choice is null ? "" : Choice + ", ")}rows: {_rows.Value}, time: {_milliseconds.Value:F1} ms, "
        + $"spill: {_spilledBytes.Value} B");

    // Adding to an accumulator costs too much to do for each batch.
    private IEnumerable<T> Charge<T>(TaskContext task, Func<IEnumerable<T>> items, int sign)
    {
        var (ticks, bytes) = (0L, 0L);
        try
        {
            Tally(-1);
            foreach (var item in items())
            {
                Tally(1);
                try
                {
                    yield return item;
                }
                finally
                {
                    Tally(-1);
                }
            }
        }
        finally
        {
            Tally(1);
            _milliseconds.Add(sign * Stopwatch.GetElapsedTime(0, ticks).TotalMilliseconds);
            _spilledBytes.Add(sign * bytes);
        }

        // A span of work starts with -1 and ends with 1.
        void Tally(int edge) =>
            (ticks, bytes) = (ticks + (edge * Stopwatch.GetTimestamp()), bytes + (edge * task.Metrics.SpilledBytes));
    }
}
