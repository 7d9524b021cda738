namespace Frames.Sql.Execution.Sorting;

/// <summary>A position in a stream of batches, for operators that read several streams side by side.</summary>
internal sealed class BatchCursor(IEnumerable<Batch> batches) : IDisposable
{
    private readonly IEnumerator<Batch> _batches = batches.GetEnumerator();

    /// <summary>The current batch, of which the rows from <see cref="Position"/> on are unread.</summary>
    public Batch Batch { get; private set; } = new(0);

    public int Position { get; set; }

    public int LastRow => Batch.RowCount - 1;

    /// <summary>Moves on if the current batch is used up. False at the end of the stream.</summary>
    public bool HasRows()
    {
        if (Position == Batch.RowCount && _batches.MoveNext())
        {
            (Batch, Position) = (_batches.Current, 0);
        }

        return Position < Batch.RowCount;
    }

    public void Dispose() => _batches.Dispose();
}
