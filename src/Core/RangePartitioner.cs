using Frames.Core.Keys;

namespace Frames.Core;

/// <summary>
/// Cuts the keys' order into ranges of about equal size, so that sorted partitions make a sorted whole.
/// </summary>
public sealed class RangePartitioner<TKey> : Partitioner<TKey>
{
    private const int SamplesPerRange = 60;
    private const int MaxSamples = 1_000_000;

    private readonly IComparer<TKey> _comparer;
    private readonly bool _ascending;
    private readonly TKey[] _bounds;

    /// <summary>
    /// Runs a job that samples the keys. With few distinct keys, there are fewer partitions than asked for.
    /// </summary>
    /// <param name="partitionCount">The most partitions to make.</param>
    /// <param name="keys">The keys to be partitioned.</param>
    /// <param name="ascending">Whether the first partition gets the smallest keys.</param>
    /// <param name="comparer">The order of the keys. By default their own, with strings by their UTF-8 bytes.</param>
    public RangePartitioner(int partitionCount, Rdd<TKey> keys, bool ascending = true, IComparer<TKey>? comparer = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitionCount);
        _comparer = comparer ?? KeyOrder<TKey>.Default;
        _ascending = ascending;
        _bounds = partitionCount == 1 ? [] : ChooseBounds(Sample(keys, partitionCount), partitionCount);
    }

    /// <inheritdoc/>
    public override int PartitionCount => _bounds.Length + 1;

    /// <inheritdoc/>
    public override int GetPartition(TKey key)
    {
        var found = Array.BinarySearch(_bounds, key, _comparer);
        var range = found < 0 ? ~found : found;
        return _ascending ? range : _bounds.Length - range;
    }

    /// <inheritdoc/>
    public override bool Equals(object? obj) =>
        obj is RangePartitioner<TKey> other
        && (other._ascending, other._comparer).Equals((_ascending, _comparer))
        && other._bounds.SequenceEqual(_bounds);

    /// <inheritdoc/>
    public override int GetHashCode() => PartitionCount;

    // Each sampled key stands for an equal part of its partition. A skewed partition may hold most of the keys, so
    // every partition gives as many samples as the whole needs, as far as the driver's limit allows.
    private static IEnumerable<(TKey Key, double Weight)> Sample(Rdd<TKey> keys, int ranges)
    {
        var size = (int)Math.Min((long)SamplesPerRange * ranges, MaxSamples / (keys.PartitionCount + 1) + 1);
        return keys.RunAction((task, items) =>
            Sampling.Reservoir(items, size, Sampling.RandomFor(keys.Id, task.PartitionId)))
            .SelectMany(part => part.Sample, (part, key) => (key, (double)part.Count / part.Sample.Count));
    }

    private TKey[] ChooseBounds(IEnumerable<(TKey Key, double Weight)> samples, int ranges)
    {
        var sorted = samples.OrderBy(sample => sample.Key, _comparer).ToList();
        var step = sorted.Sum(sample => sample.Weight) / ranges;
        List<TKey> bounds = [];
        double passed = 0;
        foreach (var (key, weight) in sorted)
        {
            passed += weight;
            if (bounds.Count < ranges - 1
                && passed >= step * (bounds.Count + 1)
                && (bounds.Count == 0 || _comparer.Compare(key, bounds[^1]) > 0))
            {
                bounds.Add(key);
            }
        }

        return [.. bounds];
    }
}
