using Frames.Core.Tests;
using Frames.Examples;

namespace Frames.Cluster.Tests;

public sealed class LocalClusterTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("frames-test-").FullName;
    private readonly FramesContext _context = Sandbox.Shared;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Random_programs_give_what_LINQ_gives()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var (rdd, expected) = new RandomPrograms(_context, new Random(seed)).Program(depth: 4);

            Assert.Equal(expected.Order(), rdd.SortBy(pair => pair).Collect());
        }
    }

    [Fact]
    public void Tasks_run_in_other_processes_with_the_variables_that_they_use()
    {
        using var unrelated = new MemoryStream();
        var factor = 3;
        Func<long> onDriver = () => unrelated.Length;

        var sum = _context.Parallelize(Enumerable.Range(1, 1000)).Map(n => (long)n * factor).Reduce((a, b) => a + b);

        Assert.Equal(1_501_500, sum + onDriver());
        Assert.DoesNotContain(
            Environment.ProcessId, _context.Range(0, 4, 1, 4).Map(_ => Environment.ProcessId).Collect());
    }

    [Fact]
    public void The_examples_give_what_they_give_in_one_process()
    {
        using var local = new FramesContext(new FramesConf().SetMaster("local[2]"));
        static string Run(FramesContext context)
        {
            var readings = context.Range(0, 500).Map(i => new Reading($"s{i % 7}", (int)(i * 11 % 500), i * 37 % 41));
            var edges = context.Range(0, 60).Map(i => ($"p{i % 9}", $"p{i * i % 7}"));
            return string.Join(
                '\n',
                string.Join(' ', WordCount.Run(readings.Map(reading => reading.ToString()), top: 9)),
                Pi.Run(context, 10_000),
                string.Join(' ', SecondarySort.Run(readings, 3).Collect()),
                string.Join(' ', TopPerGroup.Run(readings, 3).SortByKey().FlatMap(pair => pair.Value).Collect()),
                string.Join(
                    ' ', PageRank.Run(edges, 4).SortByKey().Collect().Select(pair => Math.Round(pair.Value, 9))));
        }

        Assert.Equal(Run(local), Run(_context));
    }

    [Fact]
    public void Shared_variables_files_and_checkpoints_work()
    {
        using var names = _context.Broadcast(new Dictionary<long, string> { [0] = "even", [1] = "odd" });
        var (total, path) = (_context.LongAccumulator(), Path.Combine(_folder, "text"));
        _context.SetCheckpointDir(_folder);
        var words = _context.Range(0, 9, 1, 3).Map(n =>
        {
            total.Add(n);
            return names.Value[n % 2];
        }).Checkpoint();

        words.SaveAsTextFile(path);

        Assert.Equal(
            new Dictionary<string, long> { ["even"] = 5, ["odd"] = 4 }, _context.TextFile(path).CountByValue());
        Assert.Equal((9, 36), (words.Count(), total.Value));
    }

    [Fact]
    public void A_cached_partition_is_computed_once_whichever_executor_reads_it()
    {
        var stamps = _context.Range(0, 1, 1, 1).Map(_ => Guid.NewGuid()).Cache();
        var first = stamps.First();

        Assert.Equal([first], _context.Union(Enumerable.Repeat(stamps, 12)).Collect().Distinct());
    }

    [Fact]
    public void Failures_reach_the_driver_as_they_would_in_one_process()
    {
        using var connection = new MemoryStream();
        var numbers = _context.Range(0, 4);

        var thrown = Assert.Throws<FramesException>(() => numbers.Map(n => 1 / (n - 3)).Count());
        var refused = Assert.Throws<FramesException>(() => numbers.Map(n => n + connection.Length).Count());

        Assert.IsType<DivideByZeroException>(thrown.InnerException);
        Assert.Contains("LocalClusterTests", thrown.InnerException.StackTrace, StringComparison.Ordinal);
        Assert.Contains("uses 'connection', which cannot be sent", refused.Message, StringComparison.Ordinal);
    }
}
