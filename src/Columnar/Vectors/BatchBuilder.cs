using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Columnar.Vectors;

/// <summary>Rows copied out of batches, in memory of their own that lives until this is disposed.</summary>
internal sealed class BatchBuilder : IDisposable
{
    private readonly Arena _arena;
    private readonly VectorBuilder[] _columns;

    public BatchBuilder(Seq<DataType> types, int capacity = 0)
    {
        var slots = types.Select(type => (long)capacity * VectorBuilder.FirstForm(type).Width());
        _arena = new(slots.Where(bytes => bytes <= Arena.LargestShared).Sum(bytes => bytes + NativeBuffer.Alignment));
        _columns = [.. types.Select(type => new VectorBuilder(type, _arena, capacity))];
    }

    public int RowCount { get; private set; }

    public long Bytes => _arena.Bytes;

    /// <summary>A flat copy that holds nothing but the batch's own rows, with its lists end to end.</summary>
    public static BatchBuilder CopyOf(Batch batch, Seq<DataType> types)
    {
        // Columns are loaded first, so that one that fails leaves no copy behind.
        var loaded = new Batch(batch.RowCount, batch.Columns());
        var copy = new BatchBuilder(types, batch.RowCount);
        copy.Append(loaded);
        return copy;
    }

    public void Append(Batch batch) => Append(batch, 0, batch.RowCount);

    public void Append(Batch batch, int start, int count)
    {
        for (var i = 0; i < _columns.Length; i++)
        {
            _columns[i].AppendRange(batch[i], start, count);
        }

        RowCount += count;
    }

    public void Append(Batch batch, Selection rows)
    {
        for (var i = 0; i < _columns.Length; i++)
        {
            _columns[i].AppendRows(batch[i], rows);
        }

        RowCount += rows.Count;
    }

    /// <summary>The rows so far, as flat vectors that are valid until more are appended.</summary>
    public Batch Build() => new(RowCount, Array.ConvertAll(_columns, column => column.Build()));

    public void Dispose() => _arena.Dispose();
}
