using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Core.Memory;

namespace Frames.Core.Spilling;

/// <summary>A stable sort of pairs by key, which spills sorted runs when its memory is refused.</summary>
internal static class ExternalSort
{
    public static IEnumerable<(TKey Key, TValue Value)> ByKey<TKey, TValue>(
        IEnumerable<(TKey Key, TValue Value)> pairs, IComparer<TKey> order, bool ascending, TaskContext task)
    {
        var keyOrder = ascending ? order : Comparer<TKey>.Create((x, y) => order.Compare(y, x));
        var runs = new SortedRuns<(TKey Key, TValue Value)>(
            Comparer<(TKey Key, TValue Value)>.Create((x, y) => keyOrder.Compare(x.Key, y.Key)), task);
        List<TKey> keys = [];
        List<TValue> values = [];

        // The lists may have as much room again as they use, and sorting adds an index for each item.
        var slack = Unsafe.SizeOf<(TKey, TValue)>() + sizeof(int);
        using var gauge = new SpillGauge(task, "sort", () =>
            SizeEstimator.OfAll<TKey>(CollectionsMarshal.AsSpan(keys))
            + SizeEstimator.OfAll<TValue>(CollectionsMarshal.AsSpan(values))
            + (long)keys.Count * slack);
        foreach (var (key, value) in pairs)
        {
            keys.Add(key);
            values.Add(value);
            if (gauge.Update())
            {
                runs.Add(Sorted(keys, values, keyOrder));
                keys.Clear();
                values.Clear();
                gauge.Reset();
            }
        }

        foreach (var pair in runs.MergeWith(Sorted(keys, values, keyOrder)))
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            yield return pair;
        }
    }

    // The library's sort is not stable, so the positions within each group of equal keys are sorted afterwards.
    private static IEnumerable<(TKey, TValue)> Sorted<TKey, TValue>(
        List<TKey> keys, List<TValue> values, IComparer<TKey> order)
    {
        var positions = Enumerable.Range(0, keys.Count).ToArray();
        CollectionsMarshal.AsSpan(keys).Sort(positions.AsSpan(), order);
        for (int start = 0, end; start < keys.Count; start = end)
        {
            for (end = start + 1; end < keys.Count && order.Compare(keys[start], keys[end]) == 0;)
            {
                end++;
            }

            positions.AsSpan(start..end).Sort(CollectionsMarshal.AsSpan(keys)[start..end]);
            for (var i = start; i < end; i++)
            {
                yield return (keys[i], values[positions[i]]);
            }
        }
    }
}
