using System.Runtime.CompilerServices;

namespace Frames.Core.Spilling;

/// <summary>Folds the values of each key into a combiner, within the task's memory.</summary>
/// <param name="Create">Makes a combiner from a key's first value.</param>
/// <param name="Add">Adds a later value.</param>
/// <param name="Merge">Merges two combiners, the earlier one first.</param>
internal sealed record Aggregator<TValue, TCombiner>(
    Func<TValue, TCombiner> Create, Func<TCombiner, TValue, TCombiner> Add, Func<TCombiner, TCombiner, TCombiner> Merge)
{
    private const int Group = 64;

    /// <summary>The aggregator for the reduce side, whose values are the map side's combiners.</summary>
    public Aggregator<TCombiner, TCombiner> OfCombiners() => new(combiner => combiner, Merge, Merge);

    /// <summary>
    /// For the map side: when memory runs out it passes on what it has, so a key may come more than once.
    /// </summary>
    public IEnumerable<(TKey, TCombiner)> CombinePartly<TKey>(IEnumerable<(TKey, TValue)> pairs, TaskContext task)
    {
        var table = new CombinerTable<TKey, TCombiner>();
        using var gauge = new SpillGauge(task, "map-side combine", table.Measure);
        using var input = pairs.GetEnumerator();
        for (var more = true; more; gauge.Reset())
        {
            more = Fill(table, input, gauge);
            foreach (var entry in table.Drain(byHash: false))
            {
                yield return (entry.Key, entry.Combiner);
            }
        }
    }

    /// <summary>
    /// Gives each key once. When memory runs out it spills the table in hash order, and merges the runs.
    /// </summary>
    public IEnumerable<(TKey, TCombiner)> Combine<TKey>(IEnumerable<(TKey, TValue)> pairs, TaskContext task)
    {
        var table = new CombinerTable<TKey, TCombiner>();
        var runs = new SortedRuns<CombinerTable<TKey, TCombiner>.Entry>(
            Comparer<CombinerTable<TKey, TCombiner>.Entry>.Create((x, y) => ((int)x.Hash).CompareTo((int)y.Hash)),
            task);
        using var gauge = new SpillGauge(task, "aggregate", table.Measure);
        using (var input = pairs.GetEnumerator())
        {
            for (; Fill(table, input, gauge); gauge.Reset())
            {
                runs.Add(table.Drain(byHash: true));
            }
        }

        var entries = runs.IsEmpty
            ? table.Drain(byHash: false)
            : MergeEqualKeys(runs.MergeWith(table.Drain(byHash: true)));
        foreach (var entry in entries)
        {
            yield return (entry.Key, entry.Combiner);
        }
    }

    /// <summary>Adds pairs until the table must be emptied (true) or the input ends (false).</summary>
    private bool Fill<TKey>(CombinerTable<TKey, TCombiner> table, IEnumerator<(TKey, TValue)> input, SpillGauge gauge)
    {
        // Pairs are taken in groups, unless a value could be an object that its producer goes on to change.
        var pairs = new (TKey Key, TValue Value)[RuntimeHelpers.IsReferenceOrContainsReferences<TValue>() ? 1 : Group];
        Span<uint> hashes = stackalloc uint[pairs.Length];
        for (var isFull = false; !isFull;)
        {
            var count = 0;
            for (; count < pairs.Length && input.MoveNext(); count++)
            {
                pairs[count] = input.Current;
                hashes[count] = table.HashOf(pairs[count].Key);
            }

            table.Warm(hashes[..count]);
            for (var i = 0; i < count; i++)
            {
                ref var combiner = ref table.Find(pairs[i].Key, hashes[i], out var isNew);
                combiner = isNew ? Create(pairs[i].Value) : Add(combiner, pairs[i].Value);
                isFull = isFull || gauge.Update();
            }

            if (count < pairs.Length)
            {
                return false;
            }
        }

        return true;
    }

    private IEnumerable<CombinerTable<TKey, TCombiner>.Entry> MergeEqualKeys<TKey>(
        IEnumerable<CombinerTable<TKey, TCombiner>.Entry> byHash)
    {
        List<CombinerTable<TKey, TCombiner>.Entry> sameHash = [];
        foreach (var entry in byHash)
        {
            if (sameHash.Count > 0 && sameHash[0].Hash != entry.Hash)
            {
                foreach (var done in sameHash)
                {
                    yield return done;
                }

                sameHash.Clear();
            }

            var index = 0;
            while (index < sameHash.Count && !EqualityComparer<TKey>.Default.Equals(sameHash[index].Key, entry.Key))
            {
                index++;
            }

            if (index == sameHash.Count)
            {
                sameHash.Add(entry);
            }
            else
            {
                sameHash[index] = entry with { Combiner = Merge(sameHash[index].Combiner, entry.Combiner) };
            }
        }

        foreach (var done in sameHash)
        {
            yield return done;
        }
    }
}
