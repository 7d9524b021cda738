using System.Runtime.InteropServices;
using Frames.Core.Keys;
using Frames.Core.Memory;
using Frames.Core.Scheduling;

namespace Frames.Core;

/// <summary>
/// Actions that fetch or visit items. Each runs a job and waits for it, and its <c>Async</c> twin can be awaited and
/// cancelled. If the user's code throws, the <see cref="FramesException"/> has that exception as its cause.
/// </summary>
public static class Actions
{
    /// <summary>All items, in order. They must fit in <c>spark.driver.maxResultSize</c>.</summary>
    public static List<T> Collect<T>(this Rdd<T> rdd) => Flatten(rdd.RunAction(Gather));

    /// <inheritdoc cref="Collect"/>
    public static Task<List<T>> CollectAsync<T>(this Rdd<T> rdd, CancellationToken cancellationToken = default) =>
        Then(rdd.RunActionAsync(Gather, null, ActionRunner.CallSite(), cancellationToken), Flatten);

    /// <summary>All items, in order, fetched one partition at a time as they are needed.</summary>
    public static IEnumerable<T> ToLocalIterator<T>(this Rdd<T> rdd)
    {
        var callSite = ActionRunner.CallSite();
        return Enumerable.Range(0, rdd.PartitionCount).SelectMany(partition =>
            rdd.RunActionAsync(Gather, [partition], callSite, CancellationToken.None).GetAwaiter().GetResult()[0]);
    }

    /// <summary>How many items there are.</summary>
    public static long Count<T>(this Rdd<T> rdd) => rdd.RunAction((_, items) => items.LongCount()).Sum();

    /// <inheritdoc cref="Count"/>
    public static Task<long> CountAsync<T>(this Rdd<T> rdd, CancellationToken cancellationToken = default) =>
        Then(
            rdd.RunActionAsync((_, items) => items.LongCount(), null, ActionRunner.CallSite(), cancellationToken),
            Enumerable.Sum);

    /// <summary>The first items. It computes one partition, and then more only as they are needed.</summary>
    public static List<T> Take<T>(this Rdd<T> rdd, int count) => rdd.TakeAsync(count).GetAwaiter().GetResult();

    /// <inheritdoc cref="Take"/>
    public static Task<List<T>> TakeAsync<T>(this Rdd<T> rdd, int count, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return TakeInRounds(rdd, count, ActionRunner.CallSite(), cancellationToken);
    }

    /// <summary>The first item. It is an error if there is none.</summary>
    public static T First<T>(this Rdd<T> rdd) => rdd.Take(1) is [var first] ? first : throw EmptyError(nameof(First));

    /// <summary>Whether there are no items.</summary>
    public static bool IsEmpty<T>(this Rdd<T> rdd) => rdd.Map(_ => true).Take(1) is [];

    /// <summary>The smallest items, in ascending order. By default, strings go by their UTF-8 bytes.</summary>
    public static List<T> TakeOrdered<T>(this Rdd<T> rdd, int count, IComparer<T>? comparer = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var order = comparer ?? KeyOrder<T>.Default;
        return [.. Flatten(rdd.RunAction((_, items) => Smallest(items, count, order))).Order(order).Take(count)];
    }

    /// <summary>The largest items, in descending order.</summary>
    public static List<T> Top<T>(this Rdd<T> rdd, int count, IComparer<T>? comparer = null) =>
        rdd.TakeOrdered(count, Reverse(comparer ?? KeyOrder<T>.Default));

    /// <summary>The values of a key. With a partitioner, only the key's partition is computed.</summary>
    public static List<TValue> Lookup<TKey, TValue>(this Rdd<(TKey Key, TValue Value)> rdd, TKey key) =>
        Flatten(rdd.Filter(pair => EqualityComparer<TKey>.Default.Equals(pair.Key, key)).Values()
            .RunAction(Gather, rdd.Partitioner is Partitioner<TKey> known ? [known.GetPartition(key)] : null));

    /// <summary>Runs an action for each item, in the tasks. A task that is retried runs it again.</summary>
    public static void Foreach<T>(this Rdd<T> rdd, Action<T> action) =>
        rdd.ForeachAsync(action).GetAwaiter().GetResult();

    /// <inheritdoc cref="Foreach"/>
    public static Task ForeachAsync<T>(
        this Rdd<T> rdd, Action<T> action, CancellationToken cancellationToken = default) =>
        rdd.ForeachPartitionAsync(
            items =>
            {
                foreach (var item in items)
                {
                    action(item);
                }
            },
            cancellationToken);

    /// <summary>Runs an action for each partition, in its task. A task that is retried runs it again.</summary>
    public static void ForeachPartition<T>(this Rdd<T> rdd, Action<IEnumerable<T>> action) =>
        rdd.ForeachPartitionAsync(action).GetAwaiter().GetResult();

    /// <inheritdoc cref="ForeachPartition"/>
    public static Task ForeachPartitionAsync<T>(
        this Rdd<T> rdd, Action<IEnumerable<T>> action, CancellationToken cancellationToken = default) =>
        rdd.RunActionAsync(
            (_, items) =>
            {
                action(items);
                return true;
            },
            partitions: null,
            ActionRunner.CallSite(),
            cancellationToken);

    internal static FramesException EmptyError(string action) =>
        new("EMPTY_COLLECTION", $"{action} needs at least one item.");

    // A partition that is too large by itself is refused before it has filled the memory.
    private static List<T> Gather<T>(TaskContext task, IEnumerable<T> items)
    {
        var limit = task.Env.Conf.Get(ResultStage.MaxResultSize);
        var tracker = new SizeTracker();
        List<T> gathered = [];
        foreach (var item in items)
        {
            gathered.Add(item);
            if (tracker.Update())
            {
                var size = SizeEstimator.OfAll<T>(CollectionsMarshal.AsSpan(gathered));
                tracker.Project(size);
                ResultStage.CheckResultSize(size, limit);
            }
        }

        gathered.TrimExcess();
        return gathered;
    }

    private static List<T> Flatten<T>(List<T>[] parts)
    {
        List<T> all = new(parts.Sum(part => part.Count));
        Array.ForEach(parts, all.AddRange);
        return all;
    }

    private static async Task<TResult> Then<T, TResult>(Task<T> job, Func<T, TResult> finish) =>
        finish(await job.ConfigureAwait(false));

    private static async Task<List<T>> TakeInRounds<T>(Rdd<T> rdd, int count, string callSite, CancellationToken token)
    {
        const int Growth = 4;
        List<T> taken = [];
        for (var done = 0; taken.Count < count && done < rdd.PartitionCount;)
        {
            var missing = count - taken.Count;
            int[] round =
                [.. Enumerable.Range(done, (int)Math.Clamp((long)done * Growth, 1, rdd.PartitionCount - done))];
            var parts = await rdd.RunActionAsync(
                (task, items) => Gather(task, items.Take(missing)), round, callSite, token)
                .ConfigureAwait(false);
            taken.AddRange(Flatten(parts).Take(missing));
            done += round.Length;
        }

        return taken;
    }

    private static Comparer<T> Reverse<T>(IComparer<T> order) => Comparer<T>.Create((x, y) => order.Compare(y, x));

    private static List<T> Smallest<T>(IEnumerable<T> items, int count, IComparer<T> order)
    {
        var largestFirst = new PriorityQueue<T, T>(Reverse(order));
        foreach (var item in items)
        {
            if (largestFirst.Count < count)
            {
                largestFirst.Enqueue(item, item);
            }
            else
            {
                largestFirst.EnqueueDequeue(item, item);
            }
        }

        return [.. largestFirst.UnorderedItems.Select(entry => entry.Element)];
    }
}
