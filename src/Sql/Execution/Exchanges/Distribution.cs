using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>Gives the partition of each row of a batch. One is made for each task.</summary>
internal delegate Selection RowRouter(Batch batch, Arena scratch);

/// <summary>How rows are assigned to partitions.</summary>
internal sealed record Distribution(int Count, Func<OperatorTask, RowRouter> CreateRouter)
{
    public static Distribution Single { get; } =
        new(1, _ => (batch, scratch) => Selection.Repeat(0, batch.RowCount, scratch));

    /// <summary>By the hash of some columns. Another seed splits the rows that one seed put together.</summary>
    public static Distribution ByHash(int[] keys, int count, int seed = 0) => keys.Length == 0
        ? Single
        : new(count, _ => (batch, scratch) => Route(batch.Project(keys), count, seed, scratch));

    /// <summary>Row by row in turn. The result depends only on the order of a task's rows.</summary>
    public static Distribution RoundRobin(int count) => new(count, task =>
    {
        var next = task.Environment.PartitionId;
        return (batch, scratch) =>
        {
            var partitions = Selection.Allocate(batch.RowCount, scratch);
            foreach (ref var partition in partitions.Span)
            {
                partition = next = (next + 1) % count;
            }

            return partitions;
        };
    });

    /// <summary>The rows of each partition, in order, by a counting sort. Routers stay below the count.</summary>
    [MethodImpl(Hot.Loop)]
    public unsafe Selection[] Split(Selection partitions, Arena scratch)
    {
        var ends = scratch.AllocateZeroed<int>(Count + 1);
        foreach (var partition in partitions.Span)
        {
            ends[partition + 1]++;
        }

        var rows = scratch.Allocate<int>(partitions.Count);
        var parts = new Selection[Count];
        for (var partition = 0; partition < Count; partition++)
        {
            parts[partition] = new(rows + ends[partition], ends[partition + 1]);
            ends[partition + 1] += ends[partition];
        }

        for (var row = 0; row < partitions.Count; row++)
        {
            rows[ends[partitions.Rows[row]]++] = row;
        }

        return parts;
    }

    /// <summary>Uses the hash's low half, since the tables that receive the rows use its top half.</summary>
    [MethodImpl(Hot.Loop)]
    private static unsafe Selection Route(Batch keys, int count, int seed, Arena scratch)
    {
        var hashes = Hashing.OfRows(keys.Columns(), keys.RowCount, scratch);
        var partitions = Selection.Allocate(keys.RowCount, scratch);
        for (var row = 0; row < partitions.Count; row++)
        {
            var hash = seed == 0 ? hashes[row] : Hashing.Of((long)hashes[row] + seed);
            partitions.Rows[row] = (int)(((ulong)(uint)hash * (uint)count) >> 32);
        }

        return partitions;
    }
}
