using Frames.Core.Configuration;
using Frames.Core.Events;
using Frames.Core.Execution;
using Frames.Core.Files;
using Frames.Core.Memory;
using Frames.Core.Scheduling;
using Frames.Core.Shuffle;

namespace Frames.Core;

/// <summary>
/// The driver of an application: it makes RDDs and runs their jobs. It is safe to use from many threads, and several
/// contexts can live in one process. Disposing of it cancels its jobs and frees its threads, memory and files.
/// </summary>
public sealed class FramesContext : IDisposable
{
    internal static readonly Setting<string> AppNameSetting =
        Setting.Text("spark.app.name", "Frames", "The name of the application.");

    internal static readonly Setting<int> Parallelism = Setting.Integer(
        "spark.default.parallelism", 0, "The partitions of an RDD that is given no count. 0 means one for each core.");

    private readonly ISchedulerBackend _backend;
    private readonly int _parallelism;
    private int _lastId;
    private int _disposed;

    /// <summary>Starts a context. Without settings it runs in this process, on all cores.</summary>
    public FramesContext(FramesConf? conf = null)
        : this(conf, connect: null)
    {
    }

    internal FramesContext(FramesConf? conf, Func<ExecutorEnv, ISchedulerBackend>? connect)
    {
        Conf = conf?.Clone() ?? new FramesConf();
        Conf.Warnings = new();
        var master = MasterUrl.Parse(Conf);
        var policy = new SchedulingPolicy(Conf, master.MaxFailures);
        _parallelism = Conf.Get(Parallelism);
        Env = new ExecutorEnv(LocalBackend.ExecutorId, Conf, new MapOutputTracker());
        _backend = connect?.Invoke(Env) ?? master.Connect(Env);
        try
        {
            Monitor = Monitoring.Start(this);
        }
        catch
        {
            _backend.Dispose();
            Env.Dispose();
            throw;
        }

        Scheduler = new DagScheduler(_backend, Env.MapOutputs, Events, policy);
    }

    /// <summary>The context's own copy of its settings.</summary>
    public FramesConf Conf { get; }

    /// <summary>The value of <c>spark.app.name</c>.</summary>
    public string AppName => Conf.Get(AppNameSetting);

    /// <summary>How many partitions an RDD gets when no count is given.</summary>
    public int DefaultParallelism => _parallelism > 0 ? _parallelism : _backend.Cores;

    /// <summary>Whether tasks run in other processes, so that all which they use must be able to travel.</summary>
    internal bool IsDistributed => _backend is not LocalBackend;

    /// <summary>The folder under which checkpoints are written, or null if none has been set.</summary>
    public string? CheckpointDir { get; private set; }

    /// <summary>The services of this process, which in local mode the tasks use too.</summary>
    internal ExecutorEnv Env { get; }

    internal MemoryManager Memory => Env.Memory;

    internal ListenerBus Events { get; } = new();

    internal IMonitor? Monitor { get; }

    internal DagScheduler Scheduler { get; }

    /// <summary>Sets the folder under which checkpoints are written. Frames never deletes them.</summary>
    public void SetCheckpointDir(string path) => CheckpointDir = FileStore.For(path, Conf).Normalize(path);

    /// <summary>
    /// Names the jobs and queries that the calling code starts from now on, for the web UI and for traces. The name
    /// flows as an <see cref="AsyncLocal{T}"/> does. Null takes it away.
    /// </summary>
    public void SetJobDescription(string? description) => Events.JobDescription.Value = description;

    /// <summary>Cancels every job that is running or waiting. The context stays usable.</summary>
    public void CancelAllJobs() => Scheduler.CancelAll();

    /// <inheritdoc/>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            Scheduler.Dispose();
            _backend.Dispose();
            Env.Dispose();
            Events.Dispose();
            Monitor?.Dispose();
        }
    }

    /// <inheritdoc cref="ISchedulerBackend.ReadLog"/>
    internal Task<string?> ReadLog(string executorId) => _backend.ReadLog(executorId);

    internal int NextId() => Interlocked.Increment(ref _lastId);

    /// <summary>
    /// Runs a function on partitions of an RDD (by default all), and returns its results in their order. When this
    /// returns or throws, no task of the job still runs, so the caller may free what the tasks were reading.
    /// </summary>
    internal TResult[] RunJob<T, TResult>(
        Rdd<T> rdd,
        Func<TaskContext, IEnumerable<T>, TResult> function,
        IReadOnlyList<int>? partitions = null,
        CancellationToken cancellationToken = default)
    {
        var request = new JobRequest(rdd, new ResultWork<T, TResult>(rdd, function), partitions);
        return Array.ConvertAll(
            Scheduler.Submit(request, cancellationToken).GetAwaiter().GetResult(), result => (TResult)result!);
    }

    /// <summary>A handle that frees a cached RDD or a broadcast variable when it is disposed of or collected.</summary>
    internal Cleanup RegisterStored(int id) => new(() =>
    {
        _backend.Remove(id);
        Events.IfHeard?.Post(new StorageFreed(id));
    });

    /// <summary>
    /// Makes room for a shuffle's map outputs, until the returned handle is disposed of or collected.
    /// </summary>
    internal Cleanup RegisterShuffle(int shuffleId, Rdd parent)
    {
        Env.MapOutputs.Register(shuffleId, parent.PartitionCount, parent.IsIndeterminate);
        return new Cleanup(() =>
        {
            Env.MapOutputs.Unregister(shuffleId);
            _backend.Remove(shuffleId);
        });
    }
}
