using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>
/// Runs an expression of one column on that column's dictionary, and reuses the results for all batches that share it.
/// It waits until it has seen about as many rows as the dictionary has entries, so it never does much more work than
/// it would have done row by row.
/// </summary>
/// <param name="ordinal">The column.</param>
/// <param name="inner">The expression, which reads no other column of the batch.</param>
/// <param name="memory">Holds the results for the current dictionary.</param>
internal sealed class DictionaryEvaluator(int ordinal, Evaluator inner, Arena memory) : Evaluator
{
    /// <summary>Longer results than this are not kept.</summary>
    private const int BytesPerEntry = 256;

    private ColumnVector? _dictionary;
    private ColumnVector? _results;
    private long _rowsToWait;

    public override ColumnVector Evaluate(Batch batch, Arena arena) =>
        TryResults(batch) is { } results
            ? ColumnVector.Coded(results, batch[ordinal].Indices)
            : inner.Evaluate(batch, arena);

    private ColumnVector? TryResults(Batch batch)
    {
        if (batch[ordinal] is not { Shape: VectorShape.Dictionary, Storage: var dictionary })
        {
            return null;
        }

        if (dictionary != _dictionary)
        {
            (_dictionary, _results, _rowsToWait) = (dictionary, null, dictionary.Length);
        }

        if (_results is null && (_rowsToWait -= batch.RowCount) <= 0)
        {
            memory.Reset();
            memory.Limit = BatchSizes.MostBytes + ((long)BytesPerEntry * dictionary.Length);
            try
            {
                _results = inner.Evaluate(Batch.Lazy(dictionary.Length, batch.ColumnCount, _ => dictionary), memory)
                    .Flatten(memory);
            }
            catch (Exception error) when (error is FramesException or ArenaFullException)
            {
                // The entry that failed may belong to no row that counts, so only the rows themselves can tell.
                memory.Dispose();
                _rowsToWait = long.MaxValue;
            }
        }

        return _results;
    }
}
