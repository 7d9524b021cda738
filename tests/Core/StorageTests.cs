using System.Runtime.CompilerServices;

namespace Frames.Core.Tests;

public sealed class StorageTests
{
    public static TheoryData<string> Levels =>
        ["MemoryOnly", "MemoryOnlySer", "MemoryAndDisk", "MemoryAndDiskSer", "DiskOnly", "OffHeap"];

    [Theory]
    [MemberData(nameof(Levels))]
    public void A_persisted_rdd_is_computed_again_only_if_it_fits_nowhere(string name)
    {
        var level = (StorageLevel)typeof(StorageLevel).GetProperty(name)!.GetValue(null)!;
        foreach (var isSmall in new[] { false, true })
        {
            using var sandbox = new Sandbox(isSmall ? "spark.driver.memory=100k" : "spark.driver.memory=1g");
            var computed = sandbox.Context.LongAccumulator();
            var texts = Counted(sandbox.Context.Range(0, 60_000, 1, 2), computed).Map(n => $"{n * 2_654_435_761}")
                .Persist(level);

            Assert.Equal(texts.Collect(), texts.Collect());
            Assert.Equal(isSmall && !level.UseDisk ? 4 : 2, computed.Value);

            texts.Unpersist();
            Assert.Equal((0, 0), (sandbox.Context.Memory.Used, sandbox.ScratchFiles().Length));
        }
    }

    [Fact]
    public void The_least_recently_used_rdd_is_evicted()
    {
        using var sandbox = new Sandbox("spark.driver.memory=2m", "spark.memory.fraction=1");
        var computed = Enumerable.Range(0, 3).Select(_ => sandbox.Context.LongAccumulator()).ToArray();
        var rdds =
            Array.ConvertAll(computed, counter => Counted(sandbox.Context.Range(0, 100_000, 1, 1), counter).Cache());

        Array.ForEach([0, 1, 0, 2, 0, 2, 1], i => rdds[i].Count());

        Assert.Equal([1, 2, 1], computed.Select(counter => counter.Value));
    }

    [Fact]
    public void A_checkpoint_cuts_the_lineage_and_outlives_its_context()
    {
        using var sandbox = new Sandbox();
        string folder;
        using (var context = new FramesContext())
        {
            context.SetCheckpointDir(sandbox.PathOf("checkpoints"));
            var computed = context.LongAccumulator();
            var sums = Counted(context.Range(0, 6).KeyBy(n => n % 2).ReduceByKey((a, b) => a + b, 1), computed)
                .Checkpoint();

            Assert.Equal((2, 2, 1), (sums.Values().Count(), sums.Count(), computed.Value));
            Assert.Empty(sums.Dependencies);
            folder = sums.CheckpointFile!;
        }

        Assert.Equal([(0L, 6L), (1L, 9L)], sandbox.Context.ObjectFile<(long, long)>(folder).Collect());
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
                return sandbox.ScratchFiles().Length == 0 && sandbox.Context.Memory.Used == 0;
            },
            Sandbox.Patience));
    }

    [Fact]
    public void A_full_disk_and_an_oversized_result_are_clear_errors_that_the_context_survives()
    {
        using var sandbox = new Sandbox("spark.frames.local.maxSize=100k", "spark.driver.maxResultSize=1m");
        static string ClassOf(Func<object> action) => Assert.Throws<FramesException>(action).ErrorClass;

        Assert.Equal("RESULT_TOO_LARGE", ClassOf(() => sandbox.Context.Range(0, long.MaxValue).Collect()));
        Assert.Equal("RESULT_TOO_LARGE", ClassOf(() => sandbox.Context.Range(0, 200_000, 1, 20).Collect()));
        Assert.Equal(
            "SCRATCH_SPACE_UNAVAILABLE",
            ClassOf(() => sandbox.Context.Range(0, 1_000_000, 1, 1).Repartition(2).Count()));
        Assert.Equal(100, sandbox.Context.Range(0, 100).Repartition(2).Count());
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

    private static Rdd<T> Counted<T>(Rdd<T> rdd, Accumulator<long, long> partitions) => rdd.MapPartitions(items =>
    {
        partitions.Add(1);
        return items;
    });
}
