using Frames.Core;

namespace Frames.Sql;

/// <summary>
/// Runs work on plans with room for the deepest tree that the analyzer accepts, whatever the caller's stack.
/// </summary>
internal static class DeepStack
{
    // Only address space: pages are used as the stack grows into them.
    private const int StackBytes = 128 << 20;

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
        new Thread(Work, StackBytes) { IsBackground = true, Name = "Frames planner" }.Start();
        return result.Task;

        void Work()
        {
            try
            {
                _isDeep = true;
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
}
