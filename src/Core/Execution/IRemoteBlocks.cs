namespace Frames.Core.Execution;

/// <summary>One partition of what one map task wrote.</summary>
internal readonly record struct MapPart(long TaskId, int Partition);

/// <summary>
/// How the tasks of an executor read what other processes hold. A loss shows as an <see cref="IOException"/>.
/// </summary>
internal interface IRemoteBlocks
{
    /// <summary>What <see cref="Shuffle.ShuffleStore.Serve"/> writes on another executor.</summary>
    Stream OpenShuffle(string executorId, int shuffleId, MapPart[] parts, CancellationToken cancellationToken);

    /// <summary>The frames of a partition that another executor has cached, or null if none can give them.</summary>
    Stream? OpenCached(int rddId, int partition, CancellationToken cancellationToken);

    /// <summary>The value of a broadcast variable, which is fetched once if it is to be kept.</summary>
    object? BroadcastValue(int id, bool keep);
}

/// <summary>A variable of the driver that tasks know by its number.</summary>
internal interface ISharedVariable
{
    int Id { get; }
}

/// <summary>A broadcast variable, whose value does not travel with a task but is fetched when it is read.</summary>
internal interface IBroadcast : ISharedVariable
{
    /// <summary>On the driver, the value in an array of one.</summary>
    object Boxed { get; }

    /// <summary>On an executor, says where to fetch the value.</summary>
    void Attach(IRemoteBlocks source);
}
