using System.Diagnostics;

namespace Frames.Core.Events;

/// <summary>
/// Delivers events to listeners in order, on the thread pool, so that a slow or failing listener cannot hold up a job.
/// </summary>
internal sealed class ListenerBus : IDisposable
{
    private readonly Lock _lock = new();
    private Action<FramesEvent>[] _listeners = [];
    private Task _delivered = Task.CompletedTask;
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
            var listeners = _listeners;
            _delivered = _delivered.ContinueWith(_ => Deliver(posted, listeners), TaskScheduler.Default);
        }
    }

    public int NextQueryId() => Interlocked.Increment(ref _lastQueryId);

    /// <summary>Waits until the listeners have seen every event posted so far.</summary>
    public void Flush() => Volatile.Read(ref _delivered).Wait();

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
