using System.Globalization;
using System.Runtime.InteropServices;
using Frames.Cluster.Managers;
using Frames.Cluster.Standalone;
using Frames.Cluster.Transport;
using Frames.Core.Closures;
using Frames.Core.Execution;
using Frames.Core.Memory;
using Frames.Core.Scheduling;
using Frames.Core.Shuffle;

namespace Frames.Cluster.Executors;

/// <summary>
/// An executor: it calls its driver, runs the tasks that it is sent, and serves its blocks to the others. It lives as
/// long as that conversation does, so no executor outlasts its driver.
/// </summary>
internal sealed class ExecutorProcess(Link driver, ExecutorEnv env, RemoteBlocks remote, OutputTail log, int cores)
    : IExecutorEvents, IDisposable
{
    private readonly LocalBackend _tasks = new(env, cores);
    private readonly Dictionary<long, StagePlan> _stages = [];
    private readonly HashSet<long> _running = [];
    private readonly string? _shuffleService = Environment.GetEnvironmentVariable(ShuffleService.Variable);

    public static int Run(string[] arguments)
    {
        if (arguments is not [var driverText, var id, var cores, var memory, var timeout]
            || Environment.GetEnvironmentVariable(ExecutorSpec.KeyVariable) is not { } pem)
        {
            throw new FramesException(
                "INVALID_COMMAND", $"An executor needs its five arguments and {ExecutorSpec.KeyVariable}.");
        }

        // Programs that tasks start have no need of the key.
        Environment.SetEnvironmentVariable(ExecutorSpec.KeyVariable, null);
        var key = ClusterKey.Parse(pem, ExecutorSpec.KeyVariable);
        using var network = new Network(key, new FramesConf().Set(Network.TimeoutSetting.Key, timeout));
        return RunAsync(network, Address.Parse(driverText), id, int.Parse(cores, CultureInfo.InvariantCulture), memory)
            .GetAwaiter().GetResult();
    }

    public void ExecutorAdded(string executorId, string host, int cores) => driver.Send(new ExecutorReady());

    public void ExecutorLost(string executorId, string reason) => driver.Close();

    public void Abort(FramesException error) => driver.Close();

    public void TaskEnded(long taskId, TaskOutcome outcome)
    {
        lock (_running)
        {
            _running.Remove(taskId);
        }

        if (outcome.Error is { } error and not OperationCanceledException)
        {
            log.Note($"Task {taskId} failed. {error}");
        }

        driver.Send(new TaskDone(taskId, Pack(outcome)));
    }

    public void Dispose()
    {
        lock (_running)
        {
            _running.ToList().ForEach(taskId => _tasks.Kill(taskId, env.ExecutorId));
        }

        _tasks.Dispose();
    }

    private static async Task<int> RunAsync(Network network, Address driverAddress, string id, int cores, string memory)
    {
        ExecutorEnv? env = null;
        var log = OutputTail.OfConsole();
        log.Note($"Executor {id} started as process {Environment.ProcessId}, for the driver at {driverAddress}.");
        await using var driver = network.Connect(driverAddress);
        using var server = new Server(
            new Address(driverAddress.LocalHostFacing(), 0), network, converse: null, (block, target, token) =>
                Serve(env!, block, target, token));
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            signal.Cancel = true;
            driver.Close();
        });

        // Ctrl+C in a terminal reaches the executors of a local cluster too, and is for the driver to act on.
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        ChildProcess.OnParentGone(driver.Close);
        driver.Send(new ExecutorHello(id, cores, server.Address, ExecutorHello.ThisBuild));
        if (await driver.ReceiveAsync() is not Welcome welcome)
        {
            // Without a failure, the application has just ended before this executor could join it.
            return driver.Failure is not { } failure ? 0 : throw new FramesException(
                "DRIVER_UNREACHABLE", $"Executor {id} cannot reach its driver at {driverAddress}. {failure.Message}");
        }

        var conf = welcome.Conf.Aggregate(new FramesConf(), (all, pair) => all.Set(pair.Key, pair.Value))
            .Set(MemoryManager.DriverMemory.Key, memory);
        using var fetches = new Network(network.Key, conf);
        using (env = new ExecutorEnv(id, conf, new MapOutputTracker()))
        {
            var remote = new RemoteBlocks(fetches, driverAddress, server.Address, id, RetryPolicy.Of(conf));
            env.Remote = remote;
            new DriverCode(remote, env.Scratch).Install(welcome.Files);
            using var executor = new ExecutorProcess(driver, env, remote, log, cores);
            await executor.ServeDriver();
        }

        return 0;
    }

    private static void Serve(ExecutorEnv env, Message block, Stream target, CancellationToken cancellationToken)
    {
        if (block is ShuffleBlockId shuffle)
        {
            env.Shuffles.Serve(shuffle.ShuffleId, shuffle.Parts, target, shuffle.Compress);
            return;
        }

        // Reading a cached block takes a task, to own its pin and its files.
        var (rddId, partition) = block as CachedBlockId ?? throw new IOException("An executor holds no such block.");
        var work = new Work(task =>
        {
            env.Blocks.Serve(rddId, partition, target, task);
            return null;
        });
        if (new TaskDescription(0, partition, 0, new StagePlan(0, work, null))
            .Run(env, cancellationToken).Error is { } error)
        {
            throw new IOException(error.Message, error);
        }
    }

    private static byte[] Pack(TaskOutcome outcome)
    {
        try
        {
            return ClosureWriter.Write(outcome);
        }
        catch (FramesException refusal)
        {
            var error = outcome.Error is { } original
                ? new InvalidOperationException(original.ToString())
                : (Exception)refusal;
            return ClosureWriter.Write(new TaskOutcome(null, error, outcome.Metrics));
        }
    }

    private object? Run(IStageWork work, TaskContext task)
    {
        var result = work.Run(task);
        return _shuffleService is not null && work is ShuffleDependency shuffle
            ? ShuffleService.HandOver(_shuffleService, shuffle.Id, (MapStatus)result!, env.Shuffles)
            : result;
    }

    private async Task ServeDriver()
    {
        _tasks.Start(this);
        while (await driver.ReceiveAsync() is { } message)
        {
            Handle(message);
        }
    }

    private void Handle(Message message)
    {
        switch (message)
        {
            case AddStage stage:
                remote.Learn(stage);
                foreach (var (shuffleId, statuses) in stage.Shuffles)
                {
                    env.MapOutputs.Adopt(shuffleId, statuses);
                }

                // The first task unpacks the closure, on its own thread, since that may fetch assemblies and may fail.
                var work = new Lazy<IStageWork>(() => remote.Unpack<IStageWork>(stage.Work));
                _stages[stage.Key] = new StagePlan(stage.StageId, new Work(task => Run(work.Value, task)), null)
                {
                    Cultures = ClosureReader.Read<Cultures>(stage.Cultures),
                };
                break;
            case DropStage(var key):
                _stages.Remove(key);
                break;
            case RunTask task:
                lock (_running)
                {
                    _running.Add(task.TaskId);
                }

                _tasks.Launch(
                    new TaskDescription(task.TaskId, task.Partition, task.Attempt, _stages[task.StageKey]),
                    env.ExecutorId);
                break;
            case KillTask(var taskId):
                _tasks.Kill(taskId, env.ExecutorId);
                break;
            case Free(var id):
                _tasks.Remove(id);
                remote.Forget(id);
                break;
            case PeerLost(var executorId):
                remote.Lose(executorId);
                break;
            case AskForLog:
                driver.Send(new LogTail(log.Read()));
                break;
        }
    }

    private sealed class Work(Func<TaskContext, object?> run) : IStageWork
    {
        public object? Run(TaskContext task) => run(task);
    }
}
