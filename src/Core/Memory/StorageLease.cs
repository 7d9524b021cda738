namespace Frames.Core.Memory;

/// <summary>Memory that holds stored data, and that the <see cref="MemoryManager"/> may ask to have back.</summary>
internal sealed class StorageLease
{
    /// <param name="rddId">The RDD whose cached block this is, or null for shuffle blocks.</param>
    /// <param name="evict">
    /// Frees about the given number of bytes, or as many as are not in use, and books the change. Any thread calls it.
    /// </param>
    public StorageLease(int? rddId, Action<long> evict)
    {
        RddId = rddId;
        Evict = evict;
        Node = new LinkedListNode<StorageLease>(this);
    }

    public int? RddId { get; }

    public bool IsCache => RddId is not null;

    public Action<long> Evict { get; }

    /// <summary>The bytes held. Only the manager changes it.</summary>
    public long Size { get; set; }

    /// <summary>The lease's place in the manager's order of eviction.</summary>
    public LinkedListNode<StorageLease> Node { get; }
}
