namespace Frames.Core.Spilling;

/// <summary>Folds the values of each key into a combiner, within the task's memory.</summary>
/// <param name="Create">Makes a combiner from a key's first value.</param>
/// <param name="Add">Adds a later value.</param>
/// <param name="Merge">Merges two combiners, the earlier one first.</param>
internal sealed record Aggregator<TValue, TCombiner>(
    Func<TValue, TCombiner> Create, Func<TCombiner, TValue, TCombiner> Add, Func<TCombiner, TCombiner, TCombiner> Merge)
{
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
        while (input.MoveNext())
        {
            var (key, value) = input.Current;
            ref var combiner = ref table.Find(key, out var isNew);
            combiner = isNew ? Create(value) : Add(combiner, value);
            if (gauge.Update())
            {
                return true;
            }
        }

        return false;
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
