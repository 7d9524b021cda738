using System.Collections.Concurrent;
using System.Diagnostics;
using Frames.Cluster.Executors;

namespace Frames.Cluster.Managers;

/// <summary>
/// A manager of someone else's cluster. Calls from the driver only note what is wanted; one thread of its own compares
/// that with the cluster, again and again. A cluster that stops answering is given the network timeout to come back.
/// </summary>
internal abstract class PollingManager : ClusterManager
{
    /// <summary>The class of errors that may pass, so that the same request is worth another try.</summary>
    public const string Unavailable = "CLUSTER_UNAVAILABLE";

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<string> _released = new();
    private readonly SemaphoreSlim _wake = new(0);
    private Thread? _thread;
    private volatile int _target;
    private volatile bool _isStopping;

    public sealed override void Start(ExecutorSpec spec, int executors, IManagerEvents events)
    {
        _target = executors;
        Register(spec, executors);
        _thread = new Thread(() => Run(spec.Timeout, events)) { IsBackground = true, Name = GetType().Name };
        _thread.Start();
    }

    public sealed override void Scale(int executors)
    {
        _target = executors;
        Wake();
    }

    public sealed override void Release(string executorId)
    {
        _released.Enqueue(executorId);
        Wake();
    }

    public sealed override void Dispose()
    {
        _isStopping = true;
        Wake();
        _thread?.Join();
        try
        {
            Close();
        }
        catch (FramesException error)
        {
            Warn($"The cluster could not be cleaned up. Executors still end with their driver. {error.Message}");
        }
    }

    protected static void Warn(string message) => Console.Error.WriteLine($"Warning: {message}");

    protected void Wake() => _wake.Release();

    /// <summary>Makes whatever all executors share. It throws if the cluster refuses the application.</summary>
    protected abstract void Register(ExecutorSpec spec, int executors);

    /// <summary>Reports the executors that have ended, and starts more while there are too few.</summary>
    protected abstract void Reconcile(int target, IManagerEvents events);

    protected abstract void Stop(string executorId);

    /// <summary>Removes what <see cref="Register"/> made, as far as it got, and every executor.</summary>
    protected abstract void Close();

    private void Run(TimeSpan patience, IManagerEvents events)
    {
        for (var silence = Stopwatch.StartNew(); !_isStopping; _wake.Wait(Tick))
        {
            try
            {
                for (; _released.TryPeek(out var id); _released.TryDequeue(out _))
                {
                    Stop(id);
                }

                Reconcile(_target, events);
                silence.Restart();
            }
            catch (FramesException error) when (error.ErrorClass == Unavailable && silence.Elapsed < patience)
            {
                Thread.Sleep(Tick);
            }
            catch (Exception error)
            {
                events.Fail(error as FramesException
                    ?? new(Unavailable, $"The cluster's answer is not as expected. {error.Message}", error));
                return;
            }
        }
    }
}
