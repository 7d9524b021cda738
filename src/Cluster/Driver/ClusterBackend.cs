using System.Collections.Concurrent;
using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Cluster.Standalone;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;
using Frames.Core.Events;
using Frames.Core.Execution;
using Frames.Core.IO;
using Frames.Core.Scheduling;

namespace Frames.Cluster.Driver;

/// <summary>
/// The driver's side of a cluster. It listens for executors, with a key made for this application alone, and turns the
/// scheduler's calls into messages. An executor is lost when its conversation ends or its manager says so.
/// </summary>
internal sealed class ClusterBackend : ISchedulerBackend, IManagerEvents
{
    internal static readonly Setting<string> Host = Setting.Text(
        "spark.driver.host",
        "",
        "The address at which executors reach the driver. Empty means the one that faces the cluster.");

    internal static readonly Setting<string> BindAddress = Setting.Text(
        "spark.driver.bindAddress", "", "The address on which the driver listens. Empty means spark.driver.host.");

    internal static readonly Setting<int> Port =
        Setting.Integer("spark.driver.port", 0, "The driver's port. 0 means any free one.");

    private const string EnvironmentPrefix = "spark.executorEnv.";

    private readonly ConcurrentDictionary<string, RemoteExecutor> _executors = new();
    private readonly ConcurrentDictionary<string, bool> _seen = new();
    private readonly ConcurrentDictionary<Link, bool> _services = new();
    private readonly ExecutorEnv _env;
    private readonly ClusterManager _manager;
    private readonly Network _network;
    private readonly DriverBlocks _blocks = new();
    private readonly StageShipments _stages;
    private readonly CacheDirectory _cache = new();
    private readonly ExecutorAllocation _allocation;
    private IExecutorEvents? _events;
    private Server? _server;
    private long _lastCopyId;
    private volatile bool _disposed;

    public ClusterBackend(ExecutorEnv env)
    {
        _env = env;
        _manager = ClusterManager.For(env.Conf.Get(MasterUrl.Master), env.Conf);
        _network = new Network(ClusterKey.Generate(), env.Conf);
        _stages = new StageShipments(env.MapOutputs, _cache, _blocks);
        _allocation = new ExecutorAllocation(env.Conf, _manager, _executors, id =>
            _cache.HasBlocksOn(id) || env.MapOutputs.HasOutputsOn(id));
    }

    public int Cores =>
        Math.Max(2, Math.Max(_allocation.ExpectedCores, _executors.Values.Sum(executor => executor.Cores)));

    public void Start(IExecutorEvents events)
    {
        var conf = _env.Conf;
        _events = events;
        try
        {
            var host = conf.Get(Host) is { Length: > 0 } given ? given : _manager.DriverHost;
            _server = new Server(
                new Address(conf.Get(BindAddress) is { Length: > 0 } bind ? bind : host, conf.Get(Port)),
                _network,
                Converse,
                _blocks.Serve);
            var spec = new ExecutorSpec(
                _env.Service<ApplicationName>().Id,
                conf.Get(FramesContext.AppNameSetting),
                _server.Address with { Host = host },
                _network.Key.Pem,
                _allocation.CoresEach,
                conf.Get(ExecutorSpec.MemorySetting),
                conf.Get(Network.TimeoutSetting),
                conf.GetAll().Where(pair => pair.Key.StartsWith(EnvironmentPrefix, StringComparison.Ordinal))
                    .ToDictionary(pair => pair.Key[EnvironmentPrefix.Length..], pair => pair.Value))
            {
                LocalDir = conf.Get(ScratchSpace.LocalDir),
                UsesShuffleService = conf.Get(ShuffleService.Enabled),
            };
            HashSeeds.Offer(spec.Environment);
            _manager.Start(spec, _allocation.Target, this);
            _allocation.Start(executor => Dismiss(executor, "It was idle, and has been released."));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Launch(TaskDescription task, string executorId)
    {
        try
        {
            // An executor that is gone has been reported, and the scheduler is about to take this task back.
            var shipment = _stages.Of(task.Stage, _executors.Values);
            _executors.GetValueOrDefault(executorId)?.Launch(task, shipment);
        }
        catch (FramesException refusal)
        {
            _events!.TaskEnded(task.Id, new TaskOutcome(null, refusal, new TaskMetrics()));
        }
    }

    public void Kill(long taskId, string executorId) =>
        _executors.GetValueOrDefault(executorId)?.Link.Send(new KillTask(taskId));

    public void Retire(StagePlan stage)
    {
        if (_stages.Remove(stage) is { } shipment)
        {
            _executors.Values.ToList().ForEach(executor => executor.Retire(shipment));
        }
    }

    public void ReportBacklog(int tasks) => _allocation.Backlog = tasks;

    public IReadOnlyList<string> CacheLocations(int rddId, int partition) =>
        _cache.HoldersOf(new CachedBlockId(rddId, partition));

    public Task<string?> ReadLog(string executorId) =>
        _executors.GetValueOrDefault(executorId)?.AskForLog() ?? Task.FromResult<string?>(null);

    public void Remove(int id)
    {
        _cache.RemoveRdd(id);
        _blocks.Forget(id);
        SendToAll(new Free(id));
    }

    public void ExecutorEnded(string executorId, string reason)
    {
        if (_executors.TryGetValue(executorId, out var executor))
        {
            Lose(executor, reason);
        }
        else if (!_disposed && _seen.TryAdd(executorId, true))
        {
            CountLoss(hadStarted: false, reason);
        }
    }

    public void Fail(FramesException error) => _events!.Abort(error);

    public void Dispose()
    {
        _disposed = true;
        _allocation.Dispose();
        _manager.Dispose();
        _server?.Dispose();
        _network.Dispose();
    }

    private void SendToAll(Message message) =>
        _executors.Values.Select(executor => executor.Link).Concat(_services.Keys).ToList().ForEach(link =>
            link.Send(message));

    private async Task Converse(Link link)
    {
        switch (await link.ReceiveAsync())
        {
            case ExecutorHello hello:
                await Employ(hello, link);
                break;
            case ServiceHello:
                _services[link] = true;
                await link.ReceiveAsync();
                _services.TryRemove(link, out _);
                break;
        }
    }

    private async Task Employ(ExecutorHello hello, Link link)
    {
        if (hello.Build != ExecutorHello.ThisBuild)
        {
            Fail(new FramesException(
                "VERSION_MISMATCH",
                $"The executor on {hello.Blocks.Host} runs another build of Frames than the driver."));
            return;
        }

        link.Send(new Welcome(_env.Conf.GetAll().ToDictionary(), _blocks.FileNames));
        if (await link.ReceiveAsync() is not ExecutorReady || !_seen.TryAdd(hello.ExecutorId, true))
        {
            return;
        }

        var executor = _executors[hello.ExecutorId] = new RemoteExecutor(hello, link);
        _allocation.CountStart();
        _events!.ExecutorAdded(executor.Id, executor.Blocks.Host, executor.Cores);
        while (await link.ReceiveAsync() is { } message)
        {
            if (message is TaskDone done)
            {
                Finish(executor, done);
            }
            else if (message is LogTail log)
            {
                executor.ReceiveLog(log.Text);
            }
        }

        executor.ReceiveLog(null);

        // Also if its manager got there first: the scheduler may have heard of that loss before it heard of the
        // executor.
        if (!Lose(
            executor, link.Failure is null ? "It has shut down." : $"Its connection broke: {link.Failure.Message}"))
        {
            _events.ExecutorLost(executor.Id, "It has shut down.");
        }
    }

    private void Finish(RemoteExecutor executor, TaskDone done)
    {
        var outcome = executor.Finish(done);
        Array.ForEach(outcome.Warnings ?? [], _env.Conf.Warnings.Once);
        foreach (var cached in outcome.Metrics.Cached)
        {
            var holders = _cache.Add(new CachedBlockId(cached.RddId, cached.Partition), executor.Id);
            if (holders.Length < cached.Copies
                && _executors.Values.Where(other => !holders.Contains(other.Id)).Shuffle()
                    .FirstOrDefault() is { } target)
            {
                // Copies are made beside the scheduler, whose task ids are positive.
                var plan = new StagePlan(0, cached.Replicate, rdd: null);
                var shipment =
                    _stages.ForCopy(plan, new CachedBlockId(cached.RddId, cached.Partition), _executors.Values);
                target.Launch(
                    new TaskDescription(Interlocked.Decrement(ref _lastCopyId), cached.Partition, 0, plan), shipment);
                target.Retire(shipment);
            }
        }

        _events!.TaskEnded(done.TaskId, outcome);
    }

    private void CountLoss(bool hadStarted, string reason)
    {
        if (_allocation.CountLoss(hadStarted, reason) is { } error)
        {
            Fail(error);
        }
    }

    private bool Lose(RemoteExecutor executor, string reason)
    {
        var isNews = Dismiss(executor, reason);
        if (isNews)
        {
            CountLoss(hadStarted: true, reason);
        }

        return isNews;
    }

    private bool Dismiss(RemoteExecutor executor, string reason)
    {
        if (!_executors.TryRemove(executor.Id, out _) || _disposed)
        {
            return false;
        }

        executor.Link.Close();
        _cache.RemoveExecutor(executor.Id);
        _events!.ExecutorLost(executor.Id, reason);
        _manager.Release(executor.Id);
        SendToAll(new PeerLost(executor.Id));
        return true;
    }
}
