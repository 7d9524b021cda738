using Frames.Core.Rdds;
using Frames.Core.Scheduling;

namespace Frames.Core.Shuffle;

/// <summary>Measures blocks, and turns them into bytes and back when they must leave memory.</summary>
internal interface IBlockCodec<TBlock>
    where TBlock : class, IDisposable
{
    long SizeOf(TBlock block);

    int RowsIn(TBlock block);

    /// <summary>Writes a block. Any thread may call it, also while tasks read the block.</summary>
    void Write(TBlock block, Stream stream);

    TBlock Read(Stream stream);
}

/// <summary>The part of a shuffle that some map tasks wrote for some partitions.</summary>
internal readonly record struct ShuffleSlice(Range Partitions, Range Maps);

/// <summary>
/// A shuffle of opaque blocks that the map side has already partitioned. The shuffle owns each block that it is handed.
/// Blocks stay in memory as they are until the memory manager wants the room, and then go to one file.
/// </summary>
internal sealed class BlockShuffle<TBlock>(
    Rdd<(int Partition, TBlock Block)> parent, int partitions, IBlockCodec<TBlock> codec)
    : ShuffleDependency(parent, partitions)
    where TBlock : class, IDisposable
{
    /// <summary>What an RDD that calls <see cref="Open"/> must depend on.</summary>
    public Dependency Dependency => this;

    /// <summary>Runs the map tasks whose output does not exist, and returns the bytes in each partition.</summary>
    public long[] Materialize(CancellationToken cancellationToken)
    {
        var context = parent.Context;
        context.Scheduler.Submit(JobRequest.ToMaterialize(this), cancellationToken).GetAwaiter().GetResult();
        var totals = new long[PartitionCount];
        for (var map = 0; map < MapCount; map++)
        {
            var sizes = context.Env.MapOutputs.Find(Id, map)?.Sizes ?? [];
            for (var partition = 0; partition < sizes.Length; partition++)
            {
                totals[partition] += sizes[partition];
            }
        }

        return totals;
    }

    /// <summary>The map outputs as a task finds them now.</summary>
    public MapStatus[] Outputs(TaskContext task) => task.Env.MapOutputs.Require(Id, 0, MapCount);

    /// <summary>An RDD with one partition for each slice, which reads as <see cref="Open"/> does.</summary>
    public Rdd<TBlock> Read(IReadOnlyList<ShuffleSlice> slices) =>
        new GeneratedRdd<TBlock>(parent.Context, slices.Count, (index, task) => Open(slices[index], task), null, this)
        {
            Name = "Exchange",
        };

    /// <summary>
    /// The blocks of a slice: by partition, then by map task, then as written. Each is only lent, until the next one is
    /// asked for. Many tasks may read the same blocks at once.
    /// </summary>
    public IEnumerable<TBlock> Open(ShuffleSlice slice, TaskContext task)
    {
        // The task owns the reader too, in case this enumerator is abandoned without being disposed of.
        using var reader = task.Own(new BlockReader<TBlock>(this, slice, codec, task));
        while (reader.Next() is { } block)
        {
            yield return block;
        }
    }

    protected override IMapOutput WriteMapOutput(TaskContext task)
    {
        var output = new BlockMapOutput<TBlock>(Id, PartitionCount, codec, task.Env);
        try
        {
            foreach (var (partition, block) in parent.Iterate(task.PartitionId, task))
            {
                output.Add(partition, block);
                task.CancellationToken.ThrowIfCancellationRequested();
            }

            return output;
        }
        catch
        {
            output.Dispose();
            throw;
        }
    }
}
