namespace Frames.Core;

/// <summary>
/// Where and how a persisted RDD keeps its partitions. A partition that is dropped is computed again.
/// </summary>
public sealed record StorageLevel
{
    private StorageLevel()
    {
    }

    /// <summary>Not kept.</summary>
    public static StorageLevel None { get; } = new();

    /// <summary>As objects, while they fit in memory.</summary>
    public static StorageLevel MemoryOnly { get; } = new() { UseMemory = true, Deserialized = true };

    /// <summary>As compressed bytes, while they fit in memory.</summary>
    public static StorageLevel MemoryOnlySer { get; } = new() { UseMemory = true };

    /// <summary>As objects in memory, and on disk when they do not fit.</summary>
    public static StorageLevel MemoryAndDisk { get; } = MemoryOnly with { UseDisk = true };

    /// <summary>As compressed bytes in memory, and on disk when they do not fit.</summary>
    public static StorageLevel MemoryAndDiskSer { get; } = MemoryOnlySer with { UseDisk = true };

    /// <summary>On disk.</summary>
    public static StorageLevel DiskOnly { get; } = new() { UseDisk = true };

    /// <summary>As compressed bytes outside the garbage-collected heap, and on disk when they do not fit.</summary>
    public static StorageLevel OffHeap { get; } = MemoryAndDiskSer with { UseOffHeap = true };

    /// <summary>Whether partitions may be kept in memory.</summary>
    public bool UseMemory { get; private init; }

    /// <summary>Whether partitions may be kept on disk.</summary>
    public bool UseDisk { get; private init; }

    /// <summary>Whether the memory lies outside the garbage-collected heap.</summary>
    public bool UseOffHeap { get; private init; }

    /// <summary>Whether partitions in memory are objects, not bytes.</summary>
    public bool Deserialized { get; private init; }

    /// <summary>
    /// On how many executors each partition is kept. A local master has one executor, and keeps one copy.
    /// </summary>
    public int Replication { get; private init; } = 1;

    /// <summary>This level with more copies: <c>MemoryOnly.Replicated(2)</c> is Spark's <c>MEMORY_ONLY_2</c>.</summary>
    public StorageLevel Replicated(int copies)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(copies);
        return this with { Replication = copies };
    }
}
