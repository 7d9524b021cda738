using Frames.Core.Events;

namespace Frames.Core.Tests;

/// <summary>Runs random chains of operations as RDDs and as LINQ, and compares the two as bags.</summary>
public sealed class RandomProgramTests
{
    [Theory]
    [InlineData("spark.shuffle.manager=sort", "1g", false)]
    [InlineData("spark.shuffle.manager=sort", "200k", false)]
    [InlineData("spark.shuffle.manager=sort", "200k", true)]
    [InlineData("spark.shuffle.manager=hash", "200k", true)]
    [InlineData("spark.shuffle.sort.bypassMergeThreshold=0", "200k", true)]
    [InlineData("spark.shuffle.compress=false", "1g", true)]
    public void A_program_gives_what_LINQ_gives(string shuffle, string memory, bool faults)
    {
        var (spilled, failed) = (0L, 0);
        for (var seed = 0; seed < 12; seed++)
        {
            using var sandbox = new Sandbox(
                "spark.master=local[3,50]",
                "spark.stage.maxConsecutiveAttempts=50",
                $"spark.driver.memory={memory}",
                shuffle);
            var tasks = sandbox.Record<TaskEnded>();
            var generator = new RandomPrograms(
                sandbox.Context,
                new Random((seed * 31) + shuffle.Length + memory.Length),
                faults ? () => Array.ForEach(sandbox.ScratchFiles("shuffle-*"), File.Delete) : null);

            var (rdd, expected) = generator.Program(depth: 4);

            Assert.Equal(expected.Order(), rdd.Collect().Order());
            Assert.Equal(expected.Order(), rdd.SortBy(pair => pair).Collect());
            sandbox.Context.Events.Flush();
            spilled += tasks.Sum(task => task.Metrics.SpilledBytes);
            failed += tasks.Count(task => task.Error is not null);
        }

        Assert.Equal((memory != "1g", faults), (spilled > 0, failed > 0));
    }
}
