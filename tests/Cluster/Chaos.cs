using Frames.Cluster.Standalone;
using Frames.Core.Tests;

namespace Frames.Cluster.Tests;

/// <summary>
/// Runs random jobs on three masters and two workers, and meanwhile kills and restarts them and the executors.
/// </summary>
internal sealed class Chaos(int seed) : IDisposable
{
    private const int Masters = 3;

    private readonly string _folder = Directory.CreateTempSubdirectory("frames-chaos-").FullName;
    private readonly List<(string[] Arguments, Tool Tool)> _daemons = [];
    private readonly Random _random = new(seed);

    /// <summary>False if a job gave a wrong answer. One that fails or hangs throws.</summary>
    public bool Run(int jobs)
    {
        using var context = new FramesContext(Start());
        var (programs, wrong) = (new RandomPrograms(context, new Random(seed)), 0);
        for (var job = 1; job <= jobs; job++)
        {
            var (rdd, expected) = programs.Program(depth: 3);
            var executor = context.Range(0, 1, 1, 1)
                .Map(_ => Environment.ProcessId)
                .CollectAsync()
                .WaitAsync(Processes.Patience).Result[0];
            var result = rdd.CollectAsync();
            Thread.Sleep(_random.Next(100));
            var harm = Strike(executor);
            var isRight = result.WaitAsync(Processes.Patience).Result.Order().SequenceEqual(expected.Order());
            wrong += isRight ? 0 : 1;
            Console.WriteLine($"Job {job}: {harm}, {(isRight ? "right" : "WRONG")}");
        }

        Console.WriteLine($"{jobs - wrong} of {jobs} jobs were right.");
        return wrong == 0;
    }

    public void Dispose()
    {
        _daemons.ForEach(daemon => daemon.Tool.Dispose());
        Directory.Delete(_folder, recursive: true);
    }

    private FramesConf Start()
    {
        var key = Path.Combine(_folder, "cluster.key");
        KeyFiles.TryCreate(key);
        var ports = Enumerable.Range(0, Masters).Select(_ => Processes.FreePort()).ToList();
        var url = "frames://" + string.Join(',', ports.Select(port => $"127.0.0.1:{port}"));
        string[] worker = ["worker", url, "--key", key, "--cores", "1", "--memory", "2g", "--work-dir", _folder];
        string[][] all =
        [
            .. ports.Select(port => new[] { "master", "--port", $"{port}", "--masters", url, "--key", key }),
            worker,
            worker
        ];
        _daemons.AddRange(all.Select(arguments => (arguments, new Tool(arguments))));
        return new FramesConf().SetMaster(url).Set("spark.frames.keyFile", key).Set(
            "spark.frames.master.timeout", "2min");
    }

    private string Strike(int executor)
    {
        switch (_random.Next(10))
        {
            case < 3 when Processes.IsAlive(executor):
                Processes.Signal("KILL", executor);
                return "killed an executor";
            case 3:
                Restart(Masters + _random.Next(2));
                return "killed a worker";
            case 4:
                // A majority of the masters must stay, so the last one to be killed has to be back first.
                _daemons[..Masters].ForEach(master => master.Tool.Await("has joined the election"));
                var active = _daemons.FindIndex(daemon =>
                    daemon.Tool.Output.Split("This master is ")[^1].StartsWith("active", StringComparison.Ordinal));
                Restart(Math.Max(0, active));
                return "killed the active master";
            default:
                return "killed nothing";
        }
    }

    private void Restart(int index)
    {
        var (arguments, tool) = _daemons[index];
        tool.Process.Kill();
        tool.Dispose();
        _daemons[index] = (arguments, new Tool(arguments));
    }
}
