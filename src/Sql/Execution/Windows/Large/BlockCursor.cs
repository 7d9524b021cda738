using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Windows.Large;

/// <summary>One batch of a large partition, and memory that lasts as long as the batch does.</summary>
/// <param name="Rows">The columns that the functions read.</param>
/// <param name="Index">How many blocks come before it.</param>
/// <param name="Start">How many rows come before it.</param>
/// <param name="Arena">The memory.</param>
internal sealed record RowBlock(Batch Rows, int Index, int Start, Arena Arena)
{
    public int End => Start + Rows.RowCount;
}

/// <summary>A place in a large partition that only moves forward, and something that is made of its block.</summary>
internal sealed class BlockCursor<T>(LargePartition partition, Func<RowBlock, T> prepare)
    where T : class
{
    private IEnumerator<RowBlock>? _blocks;
    private T? _prepared;

    public RowBlock Block => (_blocks ??= partition.Open()).Current;

    public T Prepared => _prepared ??= prepare(Block);

    /// <summary>Goes to the next block, unless this is the last.</summary>
    public bool MoveNext()
    {
        if (Block.End == partition.Count)
        {
            return false;
        }

        _prepared = null;
        return _blocks!.MoveNext();
    }

    /// <summary>Goes on to the first block that ends at an edge or after it.</summary>
    public RowBlock Reach(int edge)
    {
        while (Block.End < edge)
        {
            MoveNext();
        }

        return Block;
    }
}
