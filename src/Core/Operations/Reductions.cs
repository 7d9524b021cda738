namespace Frames.Core;

/// <summary>Actions that fold an RDD into one value. The partitions' results are merged in their order.</summary>
public static class Reductions
{
    /// <summary>Merges all items with an associative function. It is an error if there are none.</summary>
    public static T Reduce<T>(this Rdd<T> rdd, Func<T, T, T> reduce)
    {
        var parts = rdd.RunAction((_, items) => ReduceIfAny(items, reduce));
        return ReduceIfAny(
            parts.Where(part => part.HasValue).Select(part => part.Value), reduce) is { HasValue: true } result
            ? result.Value
            : throw Actions.EmptyError(nameof(Reduce));
    }

    /// <summary>
    /// Merges all items, starting from a copy of the zero in each partition and once more on the driver.
    /// </summary>
    public static T Fold<T>(this Rdd<T> rdd, T zero, Func<T, T, T> fold) => rdd.Aggregate(zero, fold, fold);

    /// <summary>Folds each partition into a copy of the zero, and merges the results into another copy.</summary>
    public static TResult Aggregate<T, TResult>(
        this Rdd<T> rdd, TResult zero, Func<TResult, T, TResult> add, Func<TResult, TResult, TResult> merge)
    {
        var newZero = Aggregations.Copier(zero);
        return rdd.RunAction((_, items) => items.Aggregate(newZero(), add)).Aggregate(newZero(), merge);
    }

    /// <summary>
    /// Like <see cref="Aggregate"/> with a neutral zero, but tasks merge the partitions' results in a tree of about
    /// this depth, so that few of them reach the driver.
    /// </summary>
    public static TResult TreeAggregate<T, TResult>(
        this Rdd<T> rdd,
        TResult zero,
        Func<TResult, T, TResult> add,
        Func<TResult, TResult, TResult> merge,
        int depth = 2)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(depth);
        var newZero = Aggregations.Copier(zero);
        var level = rdd.Derive<T, TResult>((_, _, items) => [items.Aggregate(newZero(), add)]);
        var fanIn = Math.Max(2, (int)Math.Ceiling(Math.Pow(rdd.PartitionCount, 1.0 / depth)));
        while (level.PartitionCount > fanIn)
        {
            level = level.Derive((partition, _, results) => results.Select(result => (partition / fanIn, result)))
                .ReduceByKey(merge, new IndexPartitioner((level.PartitionCount + fanIn - 1) / fanIn))
                .Values();
        }

        return level.Fold(zero, merge);
    }

    /// <summary>How many pairs each key has. A dictionary cannot hold the key null, so that is an error.</summary>
    public static Dictionary<TKey, long> CountByKey<TKey, TValue>(this Rdd<(TKey Key, TValue Value)> rdd)
        where TKey : notnull =>
        rdd.MapValues(_ => 1L).ReduceByKey((a, b) => a + b).Collect().ToDictionary();

    /// <summary>How often each item occurs. A dictionary cannot hold the key null, so that is an error.</summary>
    public static Dictionary<T, long> CountByValue<T>(this Rdd<T> rdd)
        where T : notnull => rdd.Map(item => (item, true)).CountByKey();

    private static Optional<T> ReduceIfAny<T>(IEnumerable<T> items, Func<T, T, T> reduce) =>
        items.Aggregate(default(Optional<T>), (sum, item) =>
            new Optional<T>(sum.HasValue ? reduce(sum.Value, item) : item));

    private sealed class IndexPartitioner(int count) : Partitioner<int>
    {
        public override int PartitionCount => count;

        public override int GetPartition(int key) => key;
    }
}
