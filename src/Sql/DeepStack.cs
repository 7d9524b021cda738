using System.Runtime.ExceptionServices;

namespace Frames.Sql;

/// <summary>
/// Runs work on plans with room for the deepest tree that the analyzer accepts, whatever the caller's stack.
/// </summary>
internal static class DeepStack
{
    // Only address space: pages are used as the stack grows into them.
    private const int StackBytes = 128 << 20;

    [ThreadStatic]
    private static bool s_isDeep;

    public static T Run<T>(Func<T> work)
    {
        if (s_isDeep)
        {
            return work();
        }

        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Work, StackBytes) { IsBackground = true, Name = "Frames planner" };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Work()
        {
            try
            {
                s_isDeep = true;
                result = work();
            }
            catch (Exception cause)
            {
                failure = ExceptionDispatchInfo.Capture(cause);
            }
        }
    }
}
