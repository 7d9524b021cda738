using System.Runtime.CompilerServices;

namespace Frames.Core.Tests;

public sealed class StorageTests
{
    [Fact]
    public void The_least_recently_used_rdd_is_evicted()
    {
        using var sandbox = new Sandbox("spark.driver.memory=2m", "spark.memory.fraction=1");
        var computed = Enumerable.Range(0, 3).Select(_ => sandbox.Context.LongAccumulator()).ToArray();
        var rdds = Array.ConvertAll(computed, counter =>
            PersistenceTests.Counted(sandbox.Context.Range(0, 100_000, 1, 1), counter).Cache());

        Array.ForEach([0, 1, 0, 2, 0, 2, 1], i => rdds[i].Count());

        Assert.Equal([1, 2, 1], computed.Select(counter => counter.Value));
    }

    [Fact]
    public void Shuffle_files_and_cached_blocks_go_when_their_rdd_is_unreachable()
    {
        using var sandbox = new Sandbox();
        ShuffleAndForget(sandbox);

        Assert.True(SpinWait.SpinUntil(
            () =>
            {
                GC.Collect();
                GC.WaitForPendingFinalizers();
                return sandbox.HoldsNothing;
            },
            Sandbox.Patience));
    }

    [Fact]
    public void A_new_context_removes_the_scratch_folders_of_dead_processes_only()
    {
        using var sandbox = new Sandbox();
        var alive = sandbox.Context.Range(0, 10).Repartition(2);
        alive.Count();
        var dead = Directory.CreateDirectory(sandbox.Context.Env.Scratch.Folder + "dead").FullName;
        File.WriteAllText(Path.Combine(dead, "spill-1"), "x");
        File.WriteAllText(dead + ".lock", "");

        new FramesContext(sandbox.Context.Conf).Dispose();

        Assert.False(Directory.Exists(dead));
        Assert.NotEmpty(sandbox.ScratchFiles());
        GC.KeepAlive(alive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ShuffleAndForget(Sandbox sandbox)
    {
        var rdd = sandbox.Context.Range(0, 1000).Repartition(2).Cache();
        rdd.Count();
        Assert.True(sandbox.ScratchFiles().Length > 0 && sandbox.Context.Memory.Used > 0);
        GC.KeepAlive(rdd);
    }
}
