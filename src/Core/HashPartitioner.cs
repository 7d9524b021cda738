using Frames.Core.Keys;

namespace Frames.Core;

/// <summary>Spreads keys evenly by a hash that is the same in every process. Null is a key like any other.</summary>
public sealed class HashPartitioner<TKey> : Partitioner<TKey>
{
    /// <summary>Creates a partitioner with at least one partition.</summary>
    /// <exception cref="FramesException">The key type has no equality of its own, as with arrays.</exception>
    public HashPartitioner(int partitionCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitionCount);
        _ = KeyHasher<TKey>.Default;
        PartitionCount = partitionCount;
    }

    /// <inheritdoc/>
    public override int PartitionCount { get; }

    /// <inheritdoc/>
    public override int GetPartition(TKey key) => (int)(KeyHasher<TKey>.Default.Of(key) * (ulong)PartitionCount >> 32);

    /// <inheritdoc/>
    public override bool Equals(object? obj) =>
        obj is HashPartitioner<TKey> other && other.PartitionCount == PartitionCount;

    /// <inheritdoc/>
    public override int GetHashCode() => PartitionCount;
}
