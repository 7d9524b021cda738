namespace Frames.Core.Shuffle;

/// <summary>Goes through a slice of a <see cref="BlockShuffle{TBlock}"/>, and holds one block at a time.</summary>
internal sealed class BlockReader<TBlock> : IDisposable
    where TBlock : class, IDisposable
{
    private readonly BlockMapOutput<TBlock>.Loan _loan = new();
    private readonly IBlockCodec<TBlock> _codec;
    private readonly TaskContext _task;
    private readonly RemoteParts _remote;
    private readonly int _shuffleId;
    private readonly List<(int Map, MapStatus Status, int Partition)> _parts = [];
    private BlockMapOutput<TBlock>? _local;
    private TBlock? _received;
    private int _part;
    private int _index;

    public BlockReader(ShuffleDependency shuffle, ShuffleSlice slice, IBlockCodec<TBlock> codec, TaskContext task)
    {
        (_shuffleId, _codec, _task) = (shuffle.Id, codec, task);
        var (firstPartition, partitionCount) = slice.Partitions.GetOffsetAndLength(shuffle.PartitionCount);
        var (firstMap, mapCount) = slice.Maps.GetOffsetAndLength(shuffle.MapCount);
        var statuses = task.Env.MapOutputs.Require(_shuffleId, firstMap, mapCount);
        for (var partition = firstPartition; partition < firstPartition + partitionCount; partition++)
        {
            for (var i = 0; i < mapCount; i++)
            {
                if (statuses[i].Sizes[partition] is > 0 and var size)
                {
                    _parts.Add((firstMap + i, statuses[i], partition));
                    task.Metrics.ShuffleReadBytes += size;
                }
            }
        }

        _remote = new RemoteParts(_shuffleId, _parts.Select(part => (part.Status, part.Partition)), task);
    }

    /// <summary>Gives back the block that is held, and returns the next, or null at the end.</summary>
    public TBlock? Next()
    {
        _task.CancellationToken.ThrowIfCancellationRequested();
        Release();
        for (; _part < _parts.Count; (_part, _index, _local) = (_part + 1, 0, null))
        {
            var (map, status, partition) = _parts[_part];
            try
            {
                if ((status.ExecutorId == _task.Env.ExecutorId
                    ? Borrow(status, partition)
                    : Receive(status)) is { } block)
                {
                    return block;
                }
            }
            catch (Exception cause) when (FetchFailedException.IsLoss(cause))
            {
                throw new FetchFailedException(_shuffleId, map, status, cause);
            }
        }

        return null;
    }

    public void Dispose()
    {
        Release();
        _remote.Dispose();
    }

    private void Release()
    {
        _loan.Dispose();
        _received?.Dispose();
        _received = null;
    }

    private TBlock? Borrow(MapStatus status, int partition)
    {
        _local ??= _task.Env.Shuffles.Get<BlockMapOutput<TBlock>>(_shuffleId, status.TaskId);
        return _index < _local.CountIn(partition) ? _loan.Borrow(_local, partition, _index++) : null;
    }

    private TBlock? Receive(MapStatus status)
    {
        using var piece = _remote.NextPiece(status.ExecutorId);
        return _received = piece is null ? null : _codec.Read(piece);
    }
}
