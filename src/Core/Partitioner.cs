namespace Frames.Core;

/// <summary>
/// A rule that assigns keys to partitions. Two RDDs with equal partitioners are joined without a shuffle, so a subclass
/// should define equality.
/// </summary>
public abstract class Partitioner
{
    /// <summary>How many partitions there are.</summary>
    public abstract int PartitionCount { get; }
}

/// <summary>A <see cref="Partitioner"/> for keys of type <typeparamref name="TKey"/>.</summary>
public abstract class Partitioner<TKey> : Partitioner
{
    /// <summary>The partition of a key. Equal keys must get the same answer, in every process.</summary>
    public abstract int GetPartition(TKey key);
}
