using Frames.Core.Configuration;

namespace Frames.Core.Memory;

/// <summary>
/// The one pool of memory that execution and storage share. It only keeps the books: owners allocate for themselves.
/// </summary>
/// <remarks>
/// Execution holds <see cref="MemoryReservation"/>s, which cannot be taken back. Storage holds data that can be
/// evicted, and may fill whatever execution leaves free. When room is short, shuffle blocks go first, and then cached
/// blocks, least recently used first; execution never pushes the cache below its protected part. Each running task may
/// hold an equal share of the rest. Eviction runs on the thread that wants the room, outside the lock.
/// </remarks>
internal sealed class MemoryManager(long budget, double storageFraction = 0.5)
{
    internal static readonly Setting<long> DriverMemory = Setting.Bytes(
        "spark.driver.memory", "0", "The memory that the process may use. 0 means the machine's or container's limit.");

    internal static readonly Setting<long> ExecutorMemory = Setting.Bytes(
        "spark.executor.memory", "1g", "The memory that each executor may use.");

    internal static readonly Setting<double> PoolFraction = Setting.Fraction(
        "spark.memory.fraction", 0.6, "The part of the process's memory that execution and storage share.");

    internal static readonly Setting<double> StorageFraction = Setting.Fraction(
        "spark.memory.storageFraction",
        0.5,
        "The part of the shared memory in which cached data is safe from execution.");

    private const long LeastGarbage = 64 << 20;

    private readonly Lock _lock = new();
    private readonly LinkedList<StorageLease> _shuffleLeases = [];
    private readonly LinkedList<StorageLease> _cacheLeases = [];
    private readonly long _protectedCache = (long)(budget * storageFraction);
    private long _used;
    private long _shared;
    private long _cached;
    private int _tasks;
    private long _liveHeap;

    /// <summary>The size of the pool, in bytes.</summary>
    public long Budget => budget;

    /// <summary>The bytes that are reserved or stored now.</summary>
    public long Used => Volatile.Read(ref _used);

    /// <summary>The most that has been reserved or stored at one time, up to the budget.</summary>
    public long Peak { get; private set; }

    public static MemoryManager Create(FramesConf conf)
    {
        var total = conf.Get(DriverMemory) is > 0 and var set ? set : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return new MemoryManager((long)(total * conf.Get(PoolFraction)), conf.Get(StorageFraction));
    }

    /// <summary>Opens a reservation that belongs to no one task. The caller must dispose of it.</summary>
    public MemoryReservation Reserve(string name) => new(this, task: null, name);

    public TaskMemory StartTask()
    {
        Interlocked.Increment(ref _tasks);
        return new TaskMemory();
    }

    public void EndTask() => Interlocked.Decrement(ref _tasks);

    /// <summary>Books bytes for a reservation. Unless forced, it books nothing if they do not fit.</summary>
    public bool Acquire(TaskMemory? task, long bytes, bool force)
    {
        lock (_lock)
        {
            var room = budget - _shared - Math.Min(_cached, _protectedCache);
            if (!force && (task is null ? bytes > room : task.Used + bytes > room / Math.Max(1, _tasks)))
            {
                return false;
            }

            Book(task, bytes);
        }

        var granted = false;
        try
        {
            return granted = MakeRoom(_protectedCache, asking: null) || force;
        }
        finally
        {
            if (!granted)
            {
                Release(task, bytes);
            }
        }
    }

    public void Release(TaskMemory? task, long bytes)
    {
        lock (_lock)
        {
            Book(task, -bytes);
        }
    }

    /// <summary>
    /// Says that a buffer of objects has been written out. They are old garbage now, which the collector, unaware of
    /// the budget, would let pile up. So it is run whenever the heap has grown by the pool's size.
    /// </summary>
    public void NoteSpilledObjects()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) - Volatile.Read(ref _liveHeap)
            > Math.Max(budget, LeastGarbage))
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
            Volatile.Write(ref _liveHeap, GC.GetTotalMemory(forceFullCollection: false));
        }
    }

    /// <summary>Changes the bytes that a lease holds. A lease that holds any is a candidate for eviction.</summary>
    public void Book(StorageLease lease, long bytes)
    {
        lock (_lock)
        {
            Use(bytes);
            _cached += lease.IsCache ? bytes : 0;
            lease.Size += bytes;
            if (lease.Size == 0)
            {
                lease.Node.List?.Remove(lease.Node);
            }
            else if (lease.Node.List is null)
            {
                (lease.IsCache ? _cacheLeases : _shuffleLeases).AddLast(lease.Node);
            }
        }
    }

    /// <summary>Makes a lease the last to be evicted.</summary>
    public void Touch(StorageLease lease)
    {
        lock (_lock)
        {
            if (lease.Node.List is { } list)
            {
                list.Remove(lease.Node);
                list.AddLast(lease.Node);
            }
        }
    }

    /// <summary>Evicts until the pool is within its budget, for the sake of a lease. False if that cannot be.</summary>
    public bool MakeRoom(StorageLease asking) => MakeRoom(asking.IsCache ? 0 : long.MaxValue, asking);

    private bool MakeRoom(long cacheFloor, StorageLease? asking)
    {
        HashSet<StorageLease>? tried = null;
        while (Used > budget)
        {
            if (NextVictim(cacheFloor, asking, tried ??= []) is not { } victim)
            {
                return false;
            }

            tried.Add(victim);
            victim.Evict(Used - budget);
        }

        return true;
    }

    // As in Spark, the blocks of one RDD never evict each other: a scan larger than memory would evict them all in
    // turn.
    private StorageLease? NextVictim(long cacheFloor, StorageLease? asking, HashSet<StorageLease> tried)
    {
        lock (_lock)
        {
            return _shuffleLeases.FirstOrDefault(lease => !tried.Contains(lease))
                ?? (_cached > cacheFloor
                    ? _cacheLeases.FirstOrDefault(lease => !tried.Contains(lease) && lease.RddId != asking?.RddId)
                    : null);
        }
    }

    // Bytes are booked before room is made for them, so the books may be over the budget for a moment.
    private void Use(long bytes) => Peak = Math.Max(Peak, Math.Min(budget, _used += bytes));

    private void Book(TaskMemory? task, long bytes)
    {
        Use(bytes);
        if (task is null)
        {
            _shared += bytes;
        }
        else
        {
            task.Used += bytes;
            task.Peak = Math.Max(task.Peak, task.Used);
        }
    }
}

/// <summary>The sum of one task's reservations.</summary>
internal sealed class TaskMemory
{
    public long Used { get; set; }

    public long Peak { get; set; }
}
