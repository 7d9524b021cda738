using System.Runtime.ExceptionServices;

namespace Frames.Core.IO;

/// <summary>Runs calls that mostly wait, for a disk or a server, side by side.</summary>
internal static class BlockingCalls
{
    private static readonly ParallelOptions Together = new() { MaxDegreeOfParallelism = 16 };

    /// <summary>Returns when no call is running any more, and throws the first error as it is.</summary>
    public static void ForEach<T>(IEnumerable<T> items, Action<T> call)
    {
        try
        {
            Parallel.ForEach(items.ToArray(), Together, call);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
