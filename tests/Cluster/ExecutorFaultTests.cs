using System.Globalization;
using Frames.Core.Events;
using Frames.Core.Tests;
using Frames.Sql;

namespace Frames.Cluster.Tests;

public sealed class ExecutorFaultTests : IDisposable
{
    private const int Count = 200_000;

    private readonly string _folder = Directory.CreateTempSubdirectory("frames-test-").FullName;

    private static IEnumerable<(long, long)> Expected =>
        Enumerable.Range(0, Count).GroupBy(n => n % 100L, (key, numbers) => (key, numbers.Sum(n => (long)n)));

    private string[] ScratchFiles =>
        Directory.GetFiles(Path.Combine(_folder, "local"), "*", SearchOption.AllDirectories);

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Executors_killed_in_a_map_stage_in_a_fetch_and_in_a_write_change_no_answer()
    {
        var (folder, output) = (_folder, Path.Combine(_folder, "out"));
        using (var context = Start())
        {
            T Dying<T>(T item, string stage)
            {
                Processes.DieOnce(Path.Combine(folder, stage));
                return item;
            }

            var sums = Sums(context.Range(0, Count, 1, 6)
                .Map(n => n == Count - 9 ? Dying(n, "map") : n)
                .Repartition(4)
                .Map(n => n == Count / 2 ? Dying(n, "fetch") : n));
            sums.Map(pair => pair.Key == 50 ? Dying(pair, "write") : pair).SaveAsObjectFile(output);

            Assert.Equal(Expected, context.ObjectFile<(long, long)>(output).Collect().Order());
        }

        Assert.Equal(
            ["fetch", "local", "map", "out", "write"],
            Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Order());
        Assert.Empty(ScratchFiles);
    }

    [Fact]
    public void A_query_gives_its_answer_though_an_executor_is_killed_while_it_runs()
    {
        const string Query = """
            SELECT d.k % 7, count(*), sum(f.v), count(DISTINCT f.v % 1000)
            FROM facts f JOIN (SELECT id AS k FROM range(5000)) d ON f.k = d.k JOIN facts g ON f.v = g.v
            GROUP BY 1 ORDER BY 1
            """;
        static FramesSession Open(string master)
        {
            var session = FramesSession.Builder().Master(master).GetOrCreate();
            session.Sql("CACHE TABLE facts AS SELECT id % 9000 AS k, id * 7 AS v FROM range(0, 400000, 1, 6)");
            return session;
        }

        using var local = Open("local[2]");
        using var cluster = Open("local-cluster[2,1,256]");
        var (victim, ended) = (Processes.ExecutorsOf(cluster.Context, 2)[0], 0);
        cluster.Context.Events.Flush();
        cluster.Context.Events.Subscribe(posted =>
        {
            if (posted is TaskEnded && ++ended == 3)
            {
                Processes.Signal("KILL", victim);
            }
        });

        var expected = local.Sql(Query).Collect().Select(row => row.ToString()).ToList();

        // The second run is sure to find the executor's part of the cache gone.
        Assert.Equal(expected, cluster.Sql(Query).Collect().Select(row => row.ToString()));
        Processes.Until(() => !Processes.IsAlive(victim));
        Assert.Equal(expected, cluster.Sql(Query).Collect().Select(row => row.ToString()));
    }

    [Fact]
    public void Rows_that_come_in_another_order_after_a_loss_are_each_joined_and_dealt_once()
    {
        const int Rows = 3 * Count;
        using var session = FramesSession.Builder().Master("local-cluster[2,1,256]").GetOrCreate();
        Processes.ExecutorsOf(session.Context, 2);
        var all = Enumerable.Range(0, Rows).Select(n => (long)n);
        var unordered = session.Range(0, Rows, 1, 8).As<long>().MapPartitions(numbers => numbers.Shuffle())
            .ToDataFrame().ToDF("n");
        var thirds = session.Range(0, 30 * Rows, 3, 8);
        var unmatched = unordered.Join(thirds, unordered["n"] == thirds["id"], "anti");

        Assert.Equal(all.Where(n => n % 3 > 0), CollectThroughLoss(unmatched, "join"));
        Assert.Equal(all, CollectThroughLoss(unordered.Repartition(4), "deal"));
    }

    [Fact]
    public void A_frozen_executor_is_replaced_and_a_damaged_shuffle_file_is_written_again()
    {
        using var context = Start("spark.network.timeout=6s");
        var frozen = Processes.ExecutorsOf(context, 2)[0];
        var sums = Sums(context.Range(0, Count, 1, 6));
        var stamp = context.Range(0, 1, 1, 1).Map(_ => Guid.NewGuid()).Persist(StorageLevel.MemoryOnly.Replicated(2));
        var first = stamp.First();
        sums.Count();

        Processes.Signal("STOP", frozen);

        Assert.Equal(Expected, sums.Collect().Order());
        Assert.Equal(first, stamp.First());
        Processes.Until(() => !Processes.IsAlive(frozen));
        foreach (var path in ScratchFiles.Where(path =>
            Path.GetFileName(path).StartsWith("shuffle", StringComparison.Ordinal)))
        {
            using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            file.Position = 100;
            file.Write("damage"u8);
        }

        Assert.Equal(Expected, sums.Collect().Order());
    }

    [Fact]
    public void A_task_that_always_kills_its_process_fails_its_job()
    {
        using var context = Start("spark.task.maxFailures=2");

        var error = Assert.Throws<FramesException>(() => context.Range(0, 1, 1, 1).Foreach(_ => Environment.Exit(3)));

        Assert.Equal("EXECUTOR_LOST", error.ErrorClass);
    }

    [Fact]
    public void Dynamic_allocation_starts_executors_for_waiting_tasks_and_releases_idle_ones()
    {
        using var context =
            Start("spark.dynamicAllocation.enabled=true", "spark.dynamicAllocation.executorIdleTimeout=500ms");

        var executor = context.Range(0, 1, 1, 1).Map(_ => Environment.ProcessId).First();

        Processes.Until(() => !Processes.IsAlive(executor));
        Assert.NotEqual(executor, context.Range(0, 1, 1, 1).Map(_ => Environment.ProcessId).First());
    }

    [Fact]
    public void A_killed_driver_leaves_no_executor_and_no_scratch_file()
    {
        using var driver = new Tool(
            "submit", "--master", "local-cluster[2,1,256]", "--conf", $"spark.local.dir={_folder}/local",
            "--class", typeof(SampleApp).FullName!, typeof(SampleApp).Assembly.Location, "hang");
        var executors =
            driver.Await("Executors: ").Split(' ').Select(id => int.Parse(id, CultureInfo.InvariantCulture)).ToList();
        Assert.NotEmpty(ScratchFiles);

        driver.Process.Kill();

        Processes.Until(() => !executors.Exists(Processes.IsAlive));
        Assert.Empty(ScratchFiles);
    }

    private static Rdd<(long Key, long Value)> Sums(Rdd<long> numbers) =>
        numbers.KeyBy(n => n % 100).GroupByKey(3).MapValues(values => values.Sum());

    /// <summary>Kills an executor in the last stage, which goes on only when its replacement takes part.</summary>
    private List<long> CollectThroughLoss(DataFrame numbers, string name)
    {
        var arrivals = Directory.CreateDirectory(Path.Combine(_folder, name)).FullName;
        var collected = numbers.As<long>().MapPartitions(items =>
        {
            Markers.IsFirst(Path.Combine(arrivals, $"{Environment.ProcessId}"));
            Processes.DieOnce($"{arrivals}-died");
            Processes.Until(() =>
                Directory.GetFiles(arrivals).Length > 2
                    || TaskContext.Current!.CancellationToken.IsCancellationRequested);
            return items;
        });
        return [.. collected.ToList().Order()];
    }

    private FramesContext Start(params string[] settings) =>
        new(settings.Select(setting => setting.Split('=')).Aggregate(
            new FramesConf().SetMaster("local-cluster[2,1,256]").Set("spark.local.dir", Path.Combine(_folder, "local")),
            (conf, pair) => conf.Set(pair[0], pair[1])));
}
