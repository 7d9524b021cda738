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
        using var sandbox = new Sandbox(
            "spark.task.maxFailures=50",
            "spark.stage.maxConsecutiveAttempts=50",
            $"spark.driver.memory={memory}",
            shuffle);
        var tasks = sandbox.Record<TaskEnded>();
        for (var seed = 0; seed < Sandbox.Seeds; seed++)
        {
            var random = new Random((seed * 31) + shuffle.Length + memory.Length);

            var (rdd, expected) = new RandomPrograms(sandbox.Context, random, faults ? sandbox.Folder : null)
                .Program(depth: 4);

            Assert.Equal(expected.Order(), rdd.Collect().Order());
            Assert.Equal(expected.Order(), rdd.SortBy(pair => pair).Collect());
        }

        sandbox.Context.Events.Flush();
        Assert.Equal(memory != "1g", tasks.Exists(task => task.Metrics.SpilledBytes > 0));
        Assert.Equal(faults, tasks.Exists(task => task.Error is not null));
    }
}
