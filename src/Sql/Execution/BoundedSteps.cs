using Frames.Columnar.Memory;

namespace Frames.Sql.Execution;

/// <summary>
/// Evaluates expressions on batches in bounded memory. Nobody knows beforehand how long the results are, so a step that
/// fills the task's scratch memory is given up, and its rows are taken in smaller slices. Steps that cannot be
/// repeated, such as those that count rows or draw numbers, start on few rows and take more while the results are
/// short.
/// </summary>
internal sealed class BoundedSteps(OperatorTask task, bool isRepeatable)
{
    private const long MostBytes = 16 << 20;

    private int _rows = isRepeatable ? int.MaxValue : 1;

    /// <summary>
    /// The result of a step for each batch or slice. A step that is given up must have changed nothing.
    /// </summary>
    public IEnumerable<T> Run<T>(IEnumerable<Batch> batches, Func<Batch, T> step)
    {
        foreach (var batch in batches)
        {
            for (var start = 0; start < batch.RowCount;)
            {
                task.NextBatch();
                var count = Math.Min(_rows, batch.RowCount - start);
                if (TryStep(batch.Slice(start, count, task.Scratch), step, out var result))
                {
                    start += count;
                    yield return result;
                }
            }
        }
    }

    private bool TryStep<T>(Batch rows, Func<Batch, T> step, out T result)
    {
        var scratch = task.Scratch;
        scratch.Limit = rows.RowCount == 1 ? BatchSizes.MostRowBytes : isRepeatable ? MostBytes : long.MaxValue;
        try
        {
            result = step(rows);
            _rows = rows.RowCount == _rows && scratch.Bytes < MostBytes / 4 ? 2 * _rows : _rows;
            return true;
        }
        catch (ArenaFullException)
        {
            scratch.Dispose();
            _rows = rows.RowCount > 1 ? Math.Max(1, rows.RowCount / 4) : throw BatchSizes.RowTooLarge();
            result = default!;
            return false;
        }
        finally
        {
            scratch.Limit = long.MaxValue;
        }
    }
}
