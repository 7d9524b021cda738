namespace Frames.Core.Tests;

public sealed class PersistenceTests
{
    [Theory]
    [InlineData("1g", true)]
    [InlineData("100k", false)]
    public void A_persisted_rdd_is_computed_again_only_if_it_fits_nowhere(string memory, bool fits)
    {
        using var sandbox = new Sandbox($"spark.driver.memory={memory}");
        Assert.All(RandomPrograms.Levels, level =>
        {
            var computed = sandbox.Context.LongAccumulator();
            var texts = Counted(sandbox.Context.Range(0, 60_000, 1, 2), computed).Map(n => $"{n * 2_654_435_761}")
                .Persist(level);

            Assert.Equal(texts.Collect(), texts.Collect());
            Assert.Equal(fits || level.UseDisk ? 2 : 4, computed.Value);

            texts.Unpersist();
            Assert.True(SpinWait.SpinUntil(() => sandbox.HoldsNothing, Sandbox.Patience));
        });
    }

    [Fact]
    public void A_checkpoint_cuts_the_lineage_and_outlives_its_context()
    {
        using var sandbox = new Sandbox();
        string folder;
        using (var context = new FramesContext(sandbox.Context.Conf))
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

    internal static Rdd<T> Counted<T>(Rdd<T> rdd, Accumulator<long, long> partitions) => rdd.MapPartitions(items =>
    {
        partitions.Add(1);
        return items;
    });
}
