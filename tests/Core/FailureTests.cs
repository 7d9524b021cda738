namespace Frames.Core.Tests;

public sealed class FailureTests
{
    [Fact]
    public void A_failed_job_shows_the_exception_and_the_call_site_and_the_context_goes_on()
    {
        using var sandbox = new Sandbox("spark.task.maxFailures=3");
        var numbers = sandbox.Context.Range(0, 4, 1, 2);

        var error = Assert.Throws<FramesException>(() => numbers.Map(n => 1 / (n - 3)).Collect());

        Assert.IsType<DivideByZeroException>(error.InnerException);
        Assert.Matches(
            @"Collect at FailureTests.cs:\d+ failed: partition 1 .* the last of 3 attempts", error.Message);
        Assert.Equal(4, numbers.Count());
    }

    [Fact]
    public void An_accumulator_counts_each_partition_once_whatever_is_retried()
    {
        using var sandbox = new Sandbox("spark.task.maxFailures=3");
        var (sum, seen) = (sandbox.Context.LongAccumulator(), sandbox.Context.CollectionAccumulator<long>());
        using var factor = sandbox.Context.Broadcast(10);

        sandbox.Context.Range(0, 10, 1, 3).Foreach(n =>
        {
            sum.Add(n * factor.Value);
            seen.Add(n);
            ArgumentOutOfRangeException.ThrowIfLessThan(n % 3 == 2 ? TaskContext.Current!.AttemptNumber : 2, 2);
        });

        Assert.Equal(450, sum.Value);
        Assert.Equal(Enumerable.Range(0, 10).Select(n => (long)n), seen.Value.Order());
    }

    [Fact]
    public void A_damaged_shuffle_file_is_noticed_and_written_again()
    {
        using var sandbox = new Sandbox("spark.task.maxFailures=1");
        var counts = sandbox.Context.Range(0, 9000).KeyBy(n => n % 100).GroupByKey().MapValues(values => values.Sum());
        var before = counts.Collect();
        Assert.NotEmpty(sandbox.ScratchFiles("shuffle-*"));
        foreach (var path in sandbox.ScratchFiles("shuffle-*"))
        {
            using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            file.Position = 40;
            file.Write("damage"u8);
        }

        Assert.Equal(before, counts.Collect());
    }
}
