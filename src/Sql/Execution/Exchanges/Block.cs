using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>Finished rows that own their memory: the unit of shuffle and spill.</summary>
internal sealed class Block(Batch rows, long bytes, IDisposable memory) : IDisposable
{
    /// <summary>The rows that a block is filled to.</summary>
    public const int TargetRows = 2 * Batch.TargetRows;

    /// <summary>The size at which a block of wide rows is closed early.</summary>
    public const int TargetBytes = 1 << 20;

    public Block(BatchBuilder rows)
        : this(rows.Build(), rows.Bytes, rows)
    {
    }

    public Block(Batch rows, Arena memory)
        : this(rows, memory.Bytes, memory)
    {
    }

    public Batch Rows => rows;

    /// <summary>At least one, since rows with no columns are still rows.</summary>
    public long Bytes => Math.Max(1, bytes);

    /// <summary>Which of its codec's layouts the rows have.</summary>
    public int Layout { get; init; }

    public void Dispose() => memory.Dispose();
}
