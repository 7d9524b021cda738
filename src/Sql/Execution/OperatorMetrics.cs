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
        foreach (var batch in output)
        {
            _rows.Add(batch.RowCount);
            yield return batch;
        }
    }

    public IEnumerable<TOut> Time<TIn, TOut>(
        TaskContext task, IEnumerable<TIn> input, Func<IEnumerable<TIn>, IEnumerable<TOut>> work) =>
        Charge(task, () => work(Charge(task, () => input, sign: -1)), sign: 1);

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{(Choice is null ? "" : Choice + ", ")}rows: {_rows.Value}, time: {_milliseconds.Value:F1} ms, "
        + $"spill: {_spilledBytes.Value} B");

    private IEnumerable<T> Charge<T>(TaskContext task, Func<IEnumerable<T>> items, int sign)
    {
        var (started, spilled) = (Stopwatch.GetTimestamp(), task.Metrics.SpilledBytes);
        foreach (var item in items())
        {
            Stop();
            yield return item;
            (started, spilled) = (Stopwatch.GetTimestamp(), task.Metrics.SpilledBytes);
        }

        Stop();

        void Stop()
        {
            _milliseconds.Add(sign * Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            _spilledBytes.Add(sign * (task.Metrics.SpilledBytes - spilled));
        }
    }
}
