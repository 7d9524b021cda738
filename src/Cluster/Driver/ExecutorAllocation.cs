using System.Diagnostics;
using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Core.Configuration;

namespace Frames.Cluster.Driver;

/// <summary>
/// Decides how many executors an application asks for. With dynamic allocation it doubles them while tasks wait, and
/// gives back one that has been idle and holds no shuffle output or cached data.
/// </summary>
internal sealed class ExecutorAllocation : IDisposable
{
    internal static readonly Setting<int> Instances = Setting.Integer(
        "spark.executor.instances", 0, "How many executors to ask for. 0 leaves it to the cluster manager.");

    internal static readonly Setting<int> MaxFailedStarts = Setting.Integer(
        "spark.executor.maxNumFailures",
        10,
        "How many executors in a row may fail to start before the application does.",
        min: 1);

    internal static readonly Setting<bool> Dynamic = Setting.Boolean(
        "spark.dynamicAllocation.enabled", false, "Whether the number of executors follows the load.");

    internal static readonly Setting<int> MinExecutors = Setting.Integer(
        "spark.dynamicAllocation.minExecutors", 0, "The fewest executors under dynamic allocation.");

    internal static readonly Setting<int> MaxExecutors = Setting.Integer(
        "spark.dynamicAllocation.maxExecutors", int.MaxValue, "The most executors under dynamic allocation.", min: 1);

    internal static readonly Setting<TimeSpan> BacklogTimeout = Setting.Duration(
        "spark.dynamicAllocation.schedulerBacklogTimeout",
        "1s",
        "How long tasks wait before more executors are asked for.");

    internal static readonly Setting<TimeSpan> IdleTimeout = Setting.Duration(
        "spark.dynamicAllocation.executorIdleTimeout",
        "60s",
        "How long an executor that holds no data is idle before it goes.");

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan StarvationWarning = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly ClusterManager _manager;
    private readonly IReadOnlyDictionary<string, RemoteExecutor> _executors;
    private readonly Func<string, bool> _holdsData;
    private readonly (bool IsOn, int Min, int Max, TimeSpan Backlog, TimeSpan Idle) _dynamic;
    private readonly int _maxFailedStarts;
    private readonly Stopwatch _waiting = new();
    private readonly Stopwatch _starving = new();
    private Timer? _timer;
    private int _failedStarts;
    private int _losses;

    public ExecutorAllocation(
        FramesConf conf,
        ClusterManager manager,
        IReadOnlyDictionary<string, RemoteExecutor> executors,
        Func<string, bool> holdsData)
    {
        (_manager, _executors, _holdsData) = (manager, executors, holdsData);
        _dynamic = (
            conf.Get(Dynamic),
            conf.Get(MinExecutors),
            conf.Get(MaxExecutors),
            conf.Get(BacklogTimeout),
            conf.Get(IdleTimeout));
        _maxFailedStarts = conf.Get(MaxFailedStarts);
        CoresEach = conf.Get(ExecutorSpec.CoresSetting) is > 0 and var cores ? cores : manager.DefaultCores;
        var instances = conf.Get(Instances);
        Target = _dynamic.IsOn ? Math.Min(_dynamic.Max, Math.Max(_dynamic.Min, instances))
            : instances > 0 ? instances
            : manager.DefaultExecutors;
        ExpectedCores = Target == int.MaxValue ? 0 : Target * (CoresEach ?? 1);
    }

    public int? CoresEach { get; }

    /// <summary>The cores that the first executors will bring, as far as that is known.</summary>
    public int ExpectedCores { get; }

    public int Target { get; private set; }

    /// <summary>The tasks that wait for a core.</summary>
    public int Backlog { get; set; }

    public void Start(Action<RemoteExecutor> release) => _timer = new Timer(_ => Adjust(release), null, Tick, Tick);

    public void CountStart() => _failedStarts = 0;

    /// <summary>
    /// Counts an executor that ended without having been released. After too many, it gives up, and returns why.
    /// </summary>
    public FramesException? CountLoss(bool hadStarted, string reason)
    {
        var losses = Interlocked.Increment(ref _losses);
        var error = !hadStarted && Interlocked.Increment(ref _failedStarts) >= _maxFailedStarts
            ? new FramesException(
                "EXECUTORS_CANNOT_START", $"{_failedStarts} executors in a row failed to start. The last: {reason}")
            : _manager.LossLimit(Target) is var (limit, setting) && losses >= limit
            ? new FramesException(
                "TOO_MANY_EXECUTOR_FAILURES",
                $"{losses} executors were lost, which is the limit of {setting}. The last: {reason}")
            : null;
        if (error is not null)
        {
            Dispose();
            _manager.Scale(0);
        }

        return error;
    }

    public void Dispose() => _timer?.Dispose();

    private void Adjust(Action<RemoteExecutor> release)
    {
        lock (_lock)
        {
            WarnIfStarving();
            if (!_dynamic.IsOn)
            {
                return;
            }

            var needed = (Backlog + _executors.Values.Sum(executor => executor.RunningTasks) + (CoresEach ?? 1) - 1)
                / (CoresEach ?? 1);
            var target = Math.Min(Target, Math.Max(needed, _executors.Count));
            if (HasLasted(_waiting, Backlog > 0, _dynamic.Backlog))
            {
                target = Math.Max(target, Math.Min(needed, (2 * Target) + 1));
            }

            var idle = _executors.Values.Where(executor =>
                Backlog == 0 && executor.IdleTime > _dynamic.Idle && !_holdsData(executor.Id))
                .Take(_executors.Count - _dynamic.Min).ToList();
            target = Math.Min(_dynamic.Max, Math.Max(_dynamic.Min, target - idle.Count));
            if (target != Target)
            {
                _manager.Scale(Target = target);
            }

            idle.ForEach(release);
        }
    }

    /// <summary>True each time that a condition has held for a period.</summary>
    private static bool HasLasted(Stopwatch clock, bool condition, TimeSpan period)
    {
        var hasLasted = condition && clock.Elapsed >= period;
        if (!condition || hasLasted)
        {
            clock.Reset();
        }
        else
        {
            clock.Start();
        }

        return hasLasted;
    }

    private void WarnIfStarving()
    {
        if (HasLasted(_starving, Backlog > 0 && _executors.Count == 0, StarvationWarning))
        {
            Console.Error.WriteLine(
                "A job is waiting for its first executor. "
                + "Check that the cluster has the cores and memory that one needs.");
        }
    }
}
