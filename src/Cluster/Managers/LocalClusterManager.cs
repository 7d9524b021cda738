using System.Globalization;
using Frames.Cluster.Executors;
using Frames.Core.IO;

namespace Frames.Cluster.Managers;

/// <summary>
/// The master <c>local-cluster[executors,cores,megabytes]</c>: executors as child processes of the driver.
/// </summary>
internal sealed class LocalClusterManager : ClusterManager
{
    private readonly Dictionary<string, ChildProcess> _children = [];
    private readonly Lock _lock = new();
    private readonly FramesConf _conf;
    private readonly (int Executors, int Cores, int Megabytes) _size;
    private (ExecutorSpec Spec, IManagerEvents Events)? _app;
    private int _target;
    private int _lastId;

    public LocalClusterManager(string master, FramesConf conf)
    {
        _conf = conf;
        var numbers = master["local-cluster".Length..] is ['[', .. var inner, ']']
            ? Array.ConvertAll(inner.Split(','), part =>
                int.TryParse(part, CultureInfo.InvariantCulture, out var number) ? number : 0)
            : [];
        _size = numbers is [> 0 and var executors, > 0 and var cores, > 0 and var megabytes]
            ? (executors, cores, megabytes)
            : throw new FramesException(
                "INVALID_MASTER_URL",
                $"The master '{master}' is not local-cluster[executors,cores,megabytes], with numbers from 1.");
    }

    public override int DefaultExecutors => _size.Executors;

    public override int? DefaultCores => _size.Cores;

    public override void Start(ExecutorSpec spec, int executors, IManagerEvents events)
    {
        var isSet = _conf.Get(ExecutorSpec.MemorySetting.Key) is not null;
        _app = (isSet ? spec : spec with { MemoryBytes = (long)_size.Megabytes << 20 }, events);
        Scale(executors);
    }

    public override void Scale(int executors)
    {
        lock (_lock)
        {
            _target = Math.Min(executors, _size.Executors);
            while (_children.Count < _target && _app is var (spec, events))
            {
                var id = (++_lastId).ToString(CultureInfo.InvariantCulture);
                var child = _children[id] =
                    new ChildProcess(spec.Arguments(id, spec.Cores ?? _size.Cores), spec.Variables(), folder: null);
                _ = child.Exit.ContinueWith(exit => Replace(id, exit.Result, events), TaskScheduler.Default);
            }
        }
    }

    public override void Release(string executorId)
    {
        lock (_lock)
        {
            _ = _children.GetValueOrDefault(executorId)?.StopAsync();
        }
    }

    public override void Dispose()
    {
        Task[] stopping;
        lock (_lock)
        {
            _app = null;
            stopping = [.. _children.Values.Select(child => Task.Run(child.StopAsync))];
        }

        Task.WaitAll(stopping);
        SweepScratch();
    }

    private void Replace(string id, int exitCode, IManagerEvents events)
    {
        events.ExecutorEnded(id, $"Its process ended with exit code {exitCode}.");
        SweepScratch();
        lock (_lock)
        {
            _children.Remove(id);
            Scale(_target);
        }
    }

    // Opening a scratch space removes what killed processes have left there.
    private void SweepScratch() => new ScratchSpace(_conf).Dispose();
}
