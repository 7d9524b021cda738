using Frames.Core.Keys;

namespace Frames.Core;

/// <summary>
/// Random samples. A seed gives the same sample of the same partitions in every run and in every retry.
/// </summary>
public static class Sampling
{
    /// <summary>Keeps each item by chance.</summary>
    /// <param name="rdd">The input.</param>
    /// <param name="withReplacement">Whether an item may be drawn more than once.</param>
    /// <param name="fraction">How often each item is drawn on average. Without replacement, at most 1.</param>
    /// <param name="seed">The seed, or null for a new one.</param>
    public static Rdd<T> Sample<T>(this Rdd<T> rdd, bool withReplacement, double fraction, long? seed = null)
    {
        if (!(fraction >= 0 && fraction <= (withReplacement ? int.MaxValue : 1)))
        {
            throw new ArgumentOutOfRangeException(nameof(fraction), fraction, "The fraction is out of range.");
        }

        var chosen = seed ?? Random.Shared.NextInt64();
        return withReplacement
            ? rdd.Derive(
                (partition, _, items) =>
                {
                    var random = RandomFor(chosen, partition);
                    return items.SelectMany(item => Enumerable.Repeat(item, Poisson(random, fraction)));
                },
                rdd.Partitioner)
            : rdd.Band(0, fraction, chosen);
    }

    /// <summary>Deals the items to several RDDs, in proportion to the weights. Each item goes to exactly one.</summary>
    public static Rdd<T>[] RandomSplit<T>(this Rdd<T> rdd, IReadOnlyList<double> weights, long? seed = null)
    {
        var total = weights.Sum();
        if (weights.Any(weight => weight < 0) || !(total > 0 && double.IsFinite(total)))
        {
            throw new ArgumentException(
                "The weights must not be negative, and must have a positive sum.", nameof(weights));
        }

        var chosen = seed ?? Random.Shared.NextInt64();
        return
        [
            .. weights.Select((_, i) =>
                rdd.Band(weights.Take(i).Sum() / total, weights.Take(i + 1).Sum() / total, chosen))
        ];
    }

    /// <summary>Draws an exact number of items, in random order. Without replacement, all if there are fewer.</summary>
    public static List<T> TakeSample<T>(this Rdd<T> rdd, bool withReplacement, int count, long? seed = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var random = RandomFor(seed ?? Random.Shared.NextInt64(), 0);
        var starts = Zipping.PartitionStarts(rdd);
        var positions = DrawPositions(random, starts[^1], count, withReplacement);
        var wanted = positions.ToHashSet();
        var found = rdd
            .RunAction((task, items) => items
                .Select((item, index) => (Position: starts[task.PartitionId] + index, Item: item))
                .Where(entry => wanted.Contains(entry.Position))
                .ToList())
            .SelectMany(entries => entries)
            .ToDictionary(entry => entry.Position, entry => entry.Item);
        return [.. positions.Where(found.ContainsKey).Select(position => found[position])];
    }

    internal static Random RandomFor(long seed, int partition) =>
        new((int)KeyHasher.Mix((ulong)KeyHasher.Mix((ulong)seed) << 32 | (uint)partition));

    /// <summary>A uniform sample of at most the given size, and how many items there were.</summary>
    internal static (List<T> Sample, long Count) Reservoir<T>(IEnumerable<T> items, int size, Random random)
    {
        List<T> sample = [];
        long count = 0;
        foreach (var item in items)
        {
            if (count++ < size)
            {
                sample.Add(item);
            }
            else if (random.NextDouble() * count is var slot && slot < size)
            {
                sample[(int)slot] = item;
            }
        }

        return (sample, count);
    }

    private static Rdd<T> Band<T>(this Rdd<T> rdd, double from, double to, long seed) => rdd.Derive(
        (partition, _, items) =>
        {
            var random = RandomFor(seed, partition);
            return items.Where(_ => random.NextDouble() is var draw && draw >= from && draw < to);
        },
        rdd.Partitioner,
        nameof(Sample));

    private static long[] DrawPositions(Random random, long total, int count, bool withReplacement)
    {
        if (withReplacement)
        {
            return total == 0 ? [] : [.. Enumerable.Range(0, count).Select(_ => random.NextInt64(total))];
        }

        // Floyd's algorithm draws distinct numbers with one draw for each.
        HashSet<long> distinct = [];
        for (var limit = total - Math.Min(count, total); limit < total; limit++)
        {
            var drawn = random.NextInt64(limit + 1);
            distinct.Add(distinct.Contains(drawn) ? limit : drawn);
        }

        long[] positions = [.. distinct];
        random.Shuffle(positions);
        return positions;
    }

    // The number of exponential waiting times that fit in the mean.
    private static int Poisson(Random random, double mean)
    {
        var count = 0;
        while ((mean += Math.Log(1 - random.NextDouble())) > 0)
        {
            count++;
        }

        return count;
    }
}
