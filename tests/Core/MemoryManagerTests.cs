using Frames.Core.Memory;

namespace Frames.Core.Tests;

public sealed class MemoryManagerTests
{
    private readonly MemoryManager _memory = new(budget: 1000, storageFraction: 0.3);

    [Fact]
    public void Each_running_task_gets_an_equal_share_of_what_is_not_shared()
    {
        using var shared = _memory.Reserve("broadcast");
        using var first = new MemoryReservation(_memory, _memory.StartTask(), "first");
        shared.Grow(200);
        Assert.True(first.TryResize(800));
        first.Resize(100);
        using var second = new MemoryReservation(_memory, _memory.StartTask(), "second");

        Assert.Equal((false, true, false), (second.TryGrow(401), second.TryGrow(400), first.TryGrow(301)));

        first.Grow(900);
        Assert.Equal(1600, _memory.Used);
    }

    [Fact]
    public void Execution_evicts_shuffle_blocks_and_then_the_cache_down_to_its_protected_part()
    {
        StorageLease[] leases = [Store(rddId: 1, 300), Store(rddId: 2, 300), Store(rddId: null, 300)];
        using var sort = new MemoryReservation(_memory, _memory.StartTask(), "sort");

        Assert.True(sort.TryGrow(400));
        Assert.Equal([300, 300, 0], leases.Select(lease => lease.Size));
        Assert.Equal((true, false), (sort.TryGrow(300), sort.TryGrow(1)));
        Assert.Equal([0, 300, 0], leases.Select(lease => lease.Size));
    }

    [Fact]
    public void Sizes_are_estimated_to_within_a_quarter_and_cycles_end()
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var pairs = new (string, int[])[5000];
        for (var i = 0; i < pairs.Length; i++)
        {
            pairs[i] = (new string('x', 10 + (i % 7)), new int[20]);
        }

        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        List<object> cycle = [];
        cycle.AddRange([cycle, cycle]);

        Assert.InRange(SizeEstimator.Of(pairs), allocated * 0.75, allocated * 1.25);
        Assert.InRange(SizeEstimator.Of(cycle), 32, 1 << 20);
    }

    private StorageLease Store(int? rddId, long bytes)
    {
        StorageLease? lease = null;
        lease = new StorageLease(rddId, _ => _memory.Book(lease!, -lease!.Size));
        _memory.Book(lease, bytes);
        return lease;
    }
}
