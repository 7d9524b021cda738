using Pair = (int Key, long Value);

namespace Frames.Core.Tests;

/// <summary>Makes random chains of RDD operations, each with the items that LINQ says it has.</summary>
/// <param name="context">Where the RDDs are made.</param>
/// <param name="random">Chooses the operations and the data.</param>
/// <param name="faults">If given, tasks fail now and then, and delete the shuffle files under this folder.</param>
internal sealed class RandomPrograms(FramesContext context, Random random, string? faults = null)
{
    public static readonly StorageLevel[] Levels =
    [
        StorageLevel.MemoryOnly, StorageLevel.MemoryOnlySer, StorageLevel.MemoryAndDisk, StorageLevel.MemoryAndDiskSer,
        StorageLevel.DiskOnly, StorageLevel.OffHeap,
    ];

    public (Rdd<Pair> Rdd, List<Pair> Items) Program(int depth)
    {
        if (depth == 0)
        {
            var keys = 1 << random.Next(3, 15);
            List<Pair> items =
            [
                .. Enumerable.Range(0, random.Next(8) == 0 ? 0 : 12_000)
                    .Select(_ => (random.Next(keys), random.NextInt64(50)))
            ];
            return (context.Parallelize(items, random.Next(1, 6)), items);
        }

        var (rdd, result) = random.Next(3) == 0
            ? Binary(Program(depth - 1), Program(depth / 2))
            : Unary(Program(depth - 1));
        return (faults is null ? rdd : WithFaults(rdd, faults), [.. result]);
    }

    private (Rdd<Pair>, IEnumerable<Pair>) Unary((Rdd<Pair>, List<Pair>) input)
    {
        var ((rdd, items), n) = (input, random.Next(1, 6));
        var sums = items.GroupBy(pair => pair.Key, (key, group) => (key, group.Sum(pair => pair.Value)));
        return random.Next(12) switch
        {
            0 => (
                rdd.Map(pair => (pair.Key / n, pair.Value + 1)),
                items.Select(pair => (pair.Key / n, pair.Value + 1))),
            1 => (rdd.Filter(pair => pair.Value % n == 0), items.Where(pair => pair.Value % n == 0)),
            2 => (rdd.ReduceByKey((a, b) => a + b, n), sums),
            3 => (rdd.GroupByKey(n).MapValues(values => values.Sum()), sums),
            4 => (
                rdd.AggregateByKey(new List<long>(), (a, v) => [a.Sum() + v], (a, b) => [.. a, .. b])
                    .MapValues(a => a.Sum()),
                sums),
            5 => (rdd.Distinct(n), items.Distinct()),
            6 => (rdd.Repartition(n), items),
            7 => (rdd.Coalesce(n), items),
            8 => (rdd.SortByKey(ascending: n % 2 == 0, n), items),
            9 => (rdd.PartitionBy(new HashPartitioner<int>(n)), items),
            10 => (rdd.Map(pair => ($"k{pair.Key}", pair)).GroupByKey().FlatMap(group => group.Value), items),
            _ => (rdd.MapValues(value => value).Persist(Levels[random.Next(Levels.Length)]), items),
        };
    }

    private (Rdd<Pair>, IEnumerable<Pair>) Binary((Rdd<Pair>, List<Pair>) first, (Rdd<Pair>, List<Pair>) second)
    {
        var ((left, lefts), (right, rights)) = (first, second);
        var greatest = right.ReduceByKey(Math.Max);
        var lookup = rights.GroupBy(pair => pair.Key)
            .ToDictionary(group => group.Key, group => group.Max(pair => pair.Value));
        var (present, leftKeys) = (rights.ToHashSet(), lefts.Select(pair => pair.Key).ToHashSet());
        return random.Next(6) switch
        {
            0 => (left.Union(right), lefts.Concat(rights)),
            1 => (left.Intersection(right), lefts.Intersect(rights)),
            2 => (left.Subtract(right), lefts.Where(pair => !present.Contains(pair))),
            3 => (left.SubtractByKey(right), lefts.Where(pair => !lookup.ContainsKey(pair.Key))),
            4 => (
                left.Join(greatest).MapValues(both => both.Left - both.Right),
                lefts.Where(pair => lookup.ContainsKey(pair.Key))
                    .Select(pair => (pair.Key, pair.Value - lookup[pair.Key]))),
            _ => (
                left.FullOuterJoin(greatest)
                    .MapValues(both => both.Left.GetValueOrDefault(-1) - both.Right.GetValueOrDefault(7)),
                lefts.Concat(lookup.Keys.Except(leftKeys).Select(key => (Key: key, Value: -1L)))
                    .Select(pair => (pair.Key, pair.Value - lookup.GetValueOrDefault(pair.Key, 7)))),
        };
    }

    // Once for some partitions, a task fails after its first items. Once for the RDD, shuffle files vanish.
    private Rdd<Pair> WithFaults(Rdd<Pair> rdd, string folder)
    {
        var (marker, salt) = (Path.Combine(folder, $"struck-{rdd.Id}"), random.Next(6));
        return rdd.MapPartitionsWithIndex(
            (partition, items) => items.Select((item, index) =>
            {
                if (index == 5 && partition == salt && Markers.IsFirst(marker))
                {
                    Array.ForEach(Directory.GetFiles(folder, "shuffle-*", SearchOption.AllDirectories), File.Delete);
                }

                return index == 3 && (partition + salt) % 3 == 0 && Markers.IsFirst($"{marker}-{partition}")
                    ? throw new TimeoutException()
                    : item;
            }),
            preservesPartitioning: true);
    }
}
