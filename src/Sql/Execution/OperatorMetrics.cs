using System.Diagnostics;
using System.Globalization;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Sql.Execution;

/// <summary>
/// An operator's rows, time and spill, summed over its tasks. The time leaves out its inputs', but since columns are
/// made on demand, it includes decoding or gathering those that this operator was the first to read.
/// </summary>
internal sealed class OperatorMetrics
{
    private long _rows;
    private long _ticks;
    private long _spilledBytes;

    /// <summary>What the operator chose to do, once it knew its input's size.</summary>
    public string? Choice { get; set; }

    public IEnumerable<Batch> Count(IEnumerable<Batch> output)
    {
        foreach (var batch in output)
        {
            Interlocked.Add(ref _rows, batch.RowCount);
            yield return batch;
        }
    }

    public IEnumerable<TOut> Time<TIn, TOut>(
        TaskContext task, IEnumerable<TIn> input, Func<IEnumerable<TIn>, IEnumerable<TOut>> work) =>
        Charge(task, () => work(Charge(task, () => input, sign: -1)), sign: 1);

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{(Choice is null ? "" : Choice + ", ")}rows: {_rows}, time: {1e3 * _ticks / Stopwatch.Frequency:F1} ms, "
        + $"spill: {_spilledBytes} B");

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
            Interlocked.Add(ref _ticks, sign * (Stopwatch.GetTimestamp() - started));
            Interlocked.Add(ref _spilledBytes, sign * (task.Metrics.SpilledBytes - spilled));
        }
    }
}
