using System.Runtime.ExceptionServices;

namespace Frames.Core.IO;

/// <summary>
/// Runs calls that mostly wait, for a disk or a server, side by side. They get threads of their own, since the pool's
/// are needed to bring in the answers.
/// </summary>
internal static class BlockingCalls
{
    private const int MostThreads = 16;

    /// <summary>Returns when no call is running any more, and throws the first error as it is.</summary>
    public static void ForEach<T>(IEnumerable<T> items, Action<T> call)
    {
        var (all, taken) = (items.ToArray(), -1);
        ExceptionDispatchInfo? failure = null;
        var others = Enumerable.Range(0, Math.Clamp(all.Length - 1, 0, MostThreads - 1))
            .Select(_ => new Thread(Work) { IsBackground = true, Name = "Frames calls" }).ToList();
        others.ForEach(thread => thread.Start());
        Work();
        others.ForEach(thread => thread.Join());
        failure?.Throw();

        void Work()
        {
            try
            {
                while (Volatile.Read(ref failure) is null
                    && Interlocked.Increment(ref taken) is var i && i < all.Length)
                {
                    call(all[i]);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }

    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> call)
    {
        var results = new TResult[items.Count];
        ForEach(Enumerable.Range(0, items.Count), i => results[i] = call(items[i]));
        return results;
    }
}
