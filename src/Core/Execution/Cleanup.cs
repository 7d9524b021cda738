namespace Frames.Core.Execution;

/// <summary>
/// Frees stored data once: when it is disposed of, or else when the object that holds it is no longer reachable. The
/// action must not refer to that object.
/// </summary>
internal sealed class Cleanup(Action free) : IDisposable
{
    private Action? _free = free;

    // Freeing takes locks and deletes files, which must not hold up the finalizer thread.
    ~Cleanup() => Task.Run(Run);

    public void Dispose()
    {
        Run();
        GC.SuppressFinalize(this);
    }

    private void Run() => Interlocked.Exchange(ref _free, null)?.Invoke();
}
