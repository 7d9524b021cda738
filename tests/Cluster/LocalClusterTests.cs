using Frames.Core.Tests;

namespace Frames.Cluster.Tests;

public sealed class LocalClusterTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    private FramesContext Context => _sandbox.Context;

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Tasks_run_in_other_processes_with_the_variables_that_they_use()
    {
        using var unrelated = new MemoryStream();
        var factor = 3;
        Func<long> onDriver = () => unrelated.Length;

        var sum = Context.Parallelize(Enumerable.Range(1, 1000)).Map(n => (long)n * factor).Reduce((a, b) => a + b);

        Assert.Equal(1_501_500, sum + onDriver());
        Assert.DoesNotContain(
            Environment.ProcessId, Context.Range(0, 4, 1, 4).Map(_ => Environment.ProcessId).Collect());
    }

    [Fact]
    public void Shared_variables_files_and_checkpoints_work()
    {
        using var names = Context.Broadcast(new Dictionary<long, string> { [0] = "even", [1] = "odd" });
        var (total, path) = (Context.LongAccumulator(), _sandbox.PathOf("text"));
        Context.SetCheckpointDir(_sandbox.Folder);
        var words = Context.Range(0, 9, 1, 3).Map(n =>
        {
            total.Add(n);
            return names.Value[n % 2];
        }).Checkpoint();

        words.SaveAsTextFile(path);

        Assert.Equal(
            new Dictionary<string, long> { ["even"] = 5, ["odd"] = 4 }, Context.TextFile(path).CountByValue());
        Assert.Equal((9, 36), (words.Count(), total.Value));
    }

    [Fact]
    public void A_cached_partition_is_computed_once_whichever_executor_reads_it()
    {
        var stamps = Context.Range(0, 1, 1, 1).Map(_ => Guid.NewGuid()).Cache();
        var first = stamps.First();

        Assert.Equal([first], Context.Union(Enumerable.Repeat(stamps, 12)).Collect().Distinct());
    }

    [Fact]
    public void Failures_reach_the_driver_as_they_would_in_one_process()
    {
        using var connection = new MemoryStream();
        var numbers = Context.Range(0, 4);

        var thrown = Assert.Throws<FramesException>(() => numbers.Map(n => 1 / (n - 3)).Count());
        var refused = Assert.Throws<FramesException>(() => numbers.Map(n => n + connection.Length).Count());

        Assert.IsType<DivideByZeroException>(thrown.InnerException);
        Assert.Contains("LocalClusterTests", thrown.InnerException.StackTrace, StringComparison.Ordinal);
        Assert.Contains("uses 'connection', which cannot be sent", refused.Message, StringComparison.Ordinal);
    }
}
