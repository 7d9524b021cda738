namespace Frames.Core.Scheduling;

/// <summary>
/// Runs events one at a time, in order, so that the state which they touch needs no locks. It has no thread: whoever
/// posts to an idle loop runs it until it is empty. A finished task thus starts the next one without a thread switch.
/// </summary>
/// <param name="onError">Runs on the loop when an event throws.</param>
internal sealed class EventLoop(Action<Exception> onError)
{
    private readonly Queue<Action> _events = new();
    private readonly Lock _lock = new();
    private bool _running;

    public void Post(Action action)
    {
        lock (_lock)
        {
            _events.Enqueue(action);
            if (_running)
            {
                return;
            }

            _running = true;
        }

        while (Next() is { } next)
        {
            try
            {
                next();
            }
            catch (Exception error)
            {
                onError(error);
            }
        }
    }

    private Action? Next()
    {
        lock (_lock)
        {
            _running = _events.TryDequeue(out var next);
            return next;
        }
    }
}
