using System.Net.Security;
using System.Net.Sockets;
using Frames.Cluster.Standalone;
using Frames.Cluster.Transport;

namespace Frames.Cluster.Tests;

public sealed class StandaloneTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("frames-test-").FullName;
    private readonly List<Tool> _tools = [];

    public StandaloneTests() => KeyFiles.TryCreate(Key);

    private string Key => Path.Combine(_folder, "cluster.key");

    public void Dispose()
    {
        _tools.ForEach(tool => tool.Dispose());
        Directory.Delete(_folder, recursive: true);
    }

    [Fact]
    public async Task Jobs_outlive_the_active_master_and_a_worker_and_strangers_are_refused_on_every_port()
    {
        int[] ports = [Processes.FreePort(), Processes.FreePort()];
        var url = $"frames://127.0.0.1:{ports[0]},127.0.0.1:{ports[1]}";
        var active = Run("master", "--port", $"{ports[0]}", "--masters", url);
        active.Await("This master is active");
        var standby = Run("master", "--port", $"{ports[1]}", "--masters", url);
        Tool[] workers = [Worker(url, cores: 1), Worker(url, cores: 1)];
        standby.Await("as one of 2");
        var driverPort = Processes.FreePort();
        using var context = Connect(url, ("spark.driver.port", $"{driverPort}"));
        var executors = Processes.ExecutorsOf(context, 2);
        var groups = context.Range(0, 50_000, 1, 4).KeyBy(n => n % 10).GroupByKey().MapValues(values => values.Sum());
        var expected = groups.Collect();

        var executorPort = context.Range(0, 1)
            .Map(_ => ((Executors.RemoteBlocks)TaskContext.Current!.Env.Remote!).Self.Port).First();
        var electionPort = new Uri(active.Await("Election listening on ")).Port;
        foreach (var port in new[] { ports[0], electionPort, driverPort, executorPort })
        {
            Assert.False(await IsHeard(port, key: null));
            Assert.False(await IsHeard(port, ClusterKey.Generate()));
        }

        Assert.True(await IsHeard(ports[0], KeyFiles.Read(Key)) && await IsHeard(electionPort, KeyFiles.Read(Key)));

        active.Process.Kill();
        Assert.Equal(expected, groups.Collect());
        standby.Await("Application ");
        standby.Await("joined with 1 cores", occurrence: 2);
        workers[0].Process.Kill();
        Processes.Until(() => executors.Count(Processes.IsAlive) == 1);
        Assert.Equal(expected, groups.Collect());

        Worker(url, cores: 1);
        Assert.Single(Processes.ExecutorsOf(context, 2).Intersect(executors));
    }

    [Fact]
    public void A_queued_driver_outlives_its_master_and_is_started_again_when_it_is_killed()
    {
        var port = Processes.FreePort();
        var (url, result) = ($"spark://127.0.0.1:{port}", Path.Combine(_folder, "result"));
        string[] masterArguments = ["master", "--port", $"{port}", "--recovery-dir", Path.Combine(_folder, "recovery")];
        var master = Run(masterArguments);
        var submit = Run(
            "submit",
            "--master",
            url,
            "--deploy-mode",
            "cluster",
            "--supervise",
            "--class",
            typeof(SampleApp).FullName!,
            "--conf",
            "spark.frames.master.timeout=100s",
            typeof(SampleApp).Assembly.Location,
            Path.Combine(_folder, "died"),
            result);
        var id = "driver-" + submit.Await("driver-").Split(' ')[0];

        master.Process.Kill();
        master.ExitCode();
        Run(masterArguments);
        var worker = Worker(url, cores: 2);

        Assert.Equal((0, "500500"), (submit.ExitCode(), File.ReadAllText(result)));
        worker.Await("Starting a driver", occurrence: 2);
        Assert.StartsWith(
            "FINISHED", Run("submit", "--master", url, "--status", id).Await($"{id} is "), StringComparison.Ordinal);
        Assert.NotEmpty(Directory.GetFiles(Path.Combine(_folder, "work", id), "stderr", SearchOption.AllDirectories));
    }

    [Fact]
    public void Applications_queue_in_order_and_a_wrong_key_is_explained()
    {
        var conf = new FramesConf().Set("spark.frames.keyFile", Key);
        using var master =
            new Master(new MasterOptions(new Address(Address.Loopback, 0), [], null), conf, TextWriter.Null);
        var url = $"frames://{master.Address}";
        using var large = new Worker(new WorkerOptions(url, null, 3, 2L << 30, _folder), conf, TextWriter.Null);
        using var small = new Worker(new WorkerOptions(url, null, 1, 2L << 30, _folder), conf, TextWriter.Null);
        Processes.Until(() => master.Snapshot()!.Workers.Length == 2);
        (int, int)[] Granted() =>
            [.. master.Snapshot()!.Applications.OrderBy(app => app.Submitted)
                .Select(app => (app.Executors, app.Cores))];

        using var first = Connect(url, ("spark.cores.max", "3"));
        using var second = Connect(url, ("spark.executor.cores", "2"));
        Assert.Equal([(2, 3), (0, 0)], Granted());
        first.Dispose();

        Assert.Equal(9, second.Range(0, 9).Count());
        Assert.Equal([(1, 2)], Granted());
        KeyFiles.TryCreate(Key + "2");
        var error = Assert.Throws<FramesException>(() =>
            Connect(url, ("spark.frames.keyFile", Key + "2"), ("spark.frames.master.timeout", "0s")));
        Assert.Equal("MASTER_UNREACHABLE", error.ErrorClass);
    }

    [Fact]
    public async Task A_worker_serves_the_shuffle_files_of_an_executor_that_has_gone_to_its_application_alone()
    {
        var conf = new FramesConf().Set("spark.frames.keyFile", Key);
        using var master =
            new Master(new MasterOptions(new Address(Address.Loopback, 0), [], null), conf, TextWriter.Null);
        var (url, local) = ($"frames://{master.Address}", Path.Combine(_folder, "local"));
        using var worker = new Worker(new WorkerOptions(url, null, 1, 2L << 30, _folder), conf, TextWriter.Null);
        using var context = Connect(url, ("spark.shuffle.service.enabled", "true"), ("spark.local.dir", local));
        var writers = context.Range(0, 1000, 1, 3).Map(_ => Environment.ProcessId).Repartition(5);
        var writer = writers.First();
        var service = context.Range(0, 1).Map(_ => Environment.GetEnvironmentVariable(ShuffleService.Variable)).First();
        var port = Address.Parse(service!.Split(' ')[0][ShuffleService.NamePrefix.Length..]).Port;
        foreach (var key in new[] { null, ClusterKey.Generate(), KeyFiles.Read(Key) })
        {
            Assert.False(await IsHeard(port, key));
        }

        Processes.Signal("KILL", writer);

        Assert.Equal(Enumerable.Repeat(writer, 1000), writers.Collect());
        context.Dispose();
        Processes.Until(() => Directory.GetDirectories(Directory.GetDirectories(local)[0]).Length == 0);
    }

    /// <summary>Whether one of this test's own ports keeps a caller after the handshake, or speaks to it.</summary>
    private static async Task<bool> IsHeard(int port, ClusterKey? key)
    {
        using var client = new TcpClient(Address.Loopback, port);
        await using var tls = new SslStream(client.GetStream());
        try
        {
            // The caller takes any server, so that a refusal can only be the server's.
            var options = key?.ClientOptions() ?? new SslClientAuthenticationOptions();
            options.ApplicationProtocols = [SslApplicationProtocol.Http2];
            options.RemoteCertificateValidationCallback = (_, presented, _, _) => presented is not null;
            await tls.AuthenticateAsClientAsync(options);
            return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(4)) > 0;
        }
        catch (Exception error) when (error is IOException or System.Security.Authentication.AuthenticationException
            or TimeoutException)
        {
            return error is TimeoutException;
        }
    }

    private FramesContext Connect(string url, params (string Key, string Value)[] settings) => new(settings.Aggregate(
        new FramesConf().SetMaster(url).Set("spark.frames.keyFile", Key), (conf, setting) =>
            conf.Set(setting.Key, setting.Value)));

    private Tool Worker(string url, int cores) =>
        Run("worker", url, "--cores", $"{cores}", "--memory", "4g", "--work-dir", Path.Combine(_folder, "work"));

    private Tool Run(params string[] arguments)
    {
        _tools.Add(new Tool([arguments[0], "--key", Key, .. arguments[1..]]));
        return _tools[^1];
    }
}
