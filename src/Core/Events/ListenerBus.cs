using System.Diagnostics;

namespace Frames.Core.Events;

/// <summary>
/// Delivers events to listeners in order, on the thread pool, so that a slow or failing listener cannot hold up a job.
/// They go in batches, since waking a thread for each would take a core from the tasks.
/// </summary>
internal sealed class ListenerBus : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly Lock _delivering = new();
    private Action<FramesEvent>[] _listeners = [];
    private List<(FramesEvent Event, Action<FramesEvent>[] Listeners)> _waiting = [];
    private int _lastQueryId;

    /// <summary>The query that the calling thread runs jobs for, if it is traced.</summary>
    public AsyncLocal<int?> CurrentQuery { get; } = new();

    public JobDescription JobDescription { get; } = new();

    /// <summary>This bus, or null while nobody listens: <c>IfHeard?.Post(...)</c> then builds no event.</summary>
    public ListenerBus? IfHeard => _listeners.Length > 0 ? this : null;

    public void Subscribe(Action<FramesEvent> listener)
    {
        lock (_lock)
        {
            _listeners = [.. _listeners, listener];
        }
    }

    public void Unsubscribe(Action<FramesEvent> listener)
    {
        lock (_lock)
        {
            _listeners = Array.FindAll(_listeners, other => other != listener);
        }
    }

    public void Post(FramesEvent posted)
    {
        lock (_lock)
        {
            _waiting.Add((posted, _listeners));
            if (_waiting.Count == 1)
            {
                _ = Task.Delay(Delay).ContinueWith(_ => Flush(), TaskScheduler.Default);
            }
        }
    }

    public int NextQueryId() => Interlocked.Increment(ref _lastQueryId);

    /// <summary>Returns when the listeners have seen every event posted so far.</summary>
    public void Flush()
    {
        lock (_delivering)
        {
            List<(FramesEvent Event, Action<FramesEvent>[] Listeners)> due;
            lock (_lock)
            {
                (due, _waiting) = (_waiting, []);
            }

            due.ForEach(each => Deliver(each.Event, each.Listeners));
        }
    }

    public void Dispose() => Flush();

    private static void Deliver(FramesEvent posted, Action<FramesEvent>[] listeners)
    {
        foreach (var listener in listeners)
        {
            try
            {
                listener(posted);
            }
            catch (Exception error)
            {
                Trace.TraceError($"A listener failed on {posted}: {error}");
            }
        }
    }
}
