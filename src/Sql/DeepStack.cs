namespace Frames.Sql;

/// <summary>
/// Runs work on plans with room for the deepest tree that the analyzer accepts, whatever the caller's stack. Starting
/// a thread costs more than most calls of the DataFrame API, so like the runtime's own pool, this reuses its threads.
/// </summary>
internal static class DeepStack
{
    // Only address space: pages are used as the stack grows into them.
    private const int StackBytes = 128 << 20;

    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1);

    /// <summary>Work that idle threads are about to take. It is also the lock.</summary>
    private static readonly Queue<Action> Handed = new();

    private static int _idleThreads;

    [ThreadStatic]
    private static bool _isDeep;

    public static T Run<T>(Func<T> work)
    {
        // A task must stay on its own thread, where the scheduler can see that it is starting a job, and refuse.
        return _isDeep || TaskContext.Current is not null ? work() : RunAsync(work).GetAwaiter().GetResult();
    }

    /// <summary>Runs work on a thread of its own, since it blocks while tasks run.</summary>
    public static Task<T> RunAsync<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Start(ExecutionContext.Capture() is { } caller ? () => ExecutionContext.Run(caller, _ => Work(), null) : Work);
        return result.Task;

        void Work()
        {
            try
            {
                result.SetResult(work());
            }
            catch (OperationCanceledException cancelled)
            {
                result.SetCanceled(cancelled.CancellationToken);
            }
            catch (Exception cause)
            {
                result.SetException(cause);
            }
        }
    }

    private static void Start(Action work)
    {
        lock (Handed)
        {
            if (_idleThreads == Handed.Count)
            {
                new Thread(Serve, StackBytes) { IsBackground = true, Name = "Frames planner" }.UnsafeStart();
                _idleThreads++;
            }

            Handed.Enqueue(work);
            Monitor.Pulse(Handed);
        }
    }

    private static void Serve()
    {
        _isDeep = true;
        while (Take() is { } work)
        {
            work();
            lock (Handed)
            {
                _idleThreads++;
            }
        }
    }

    /// <summary>The next work for an idle thread, or null if it is to end.</summary>
    private static Action? Take()
    {
        lock (Handed)
        {
            if (Handed.Count == 0)
            {
                Monitor.Wait(Handed, Linger);
            }

            _idleThreads--;
            return Handed.TryDequeue(out var work) ? work : null;
        }
    }
}
