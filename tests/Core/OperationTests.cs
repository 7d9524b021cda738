using Frames.Core.Events;

namespace Frames.Core.Tests;

public sealed class OperationTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    private FramesContext Context => _sandbox.Context;

    private Rdd<int> OneToTen => Context.Parallelize(Enumerable.Range(1, 10), 4);

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Sources_are_cut_as_in_Spark()
    {
        Assert.Equal([[1, 2], [3, 4, 5], [6, 7], [8, 9, 10]], OneToTen.Glom().Collect());
        Assert.Equal([10, 7, 4, 1], Context.Range(10, 0, -3, 3).Collect());
        Assert.Equal(
            [long.MinValue, -1, long.MaxValue - 1],
            Context.Range(long.MinValue, long.MaxValue, long.MaxValue).Collect());
        Assert.Empty(Context.Range(5, 0).Union(Context.EmptyRdd<long>()).Collect());
    }

    [Fact]
    public void Actions_fold_and_fetch()
    {
        Assert.Equal("12345678910", OneToTen.Map(n => $"{n}").Reduce((a, b) => a + b));
        Assert.Equal(55 + 500, OneToTen.Fold(100, (a, b) => a + b));
        Assert.Equal(
            Enumerable.Range(1, 10),
            OneToTen.Aggregate(new List<int>(), Aggregations.Append, Aggregations.Concatenate));
        Assert.Equal(4950, Context.Range(0, 100, 1, 30).TreeAggregate(0L, (a, n) => a + n, (a, b) => a + b, depth: 3));
        Assert.Equal(
            [[1, 2, 3], [10, 9], [1, 2]], new[] { OneToTen.Take(3), OneToTen.Top(2), OneToTen.TakeOrdered(2) });
        Assert.Equal(Enumerable.Range(1, 10), OneToTen.ToLocalIterator());
        Assert.Equal(new Dictionary<int, long> { [0] = 3, [1] = 4, [2] = 3 }, OneToTen.Map(n => n % 3).CountByValue());
        Assert.Equal([2, 5, 8], OneToTen.KeyBy(n => n % 3).PartitionBy(new HashPartitioner<int>(3)).Lookup(2));
        Assert.Equal(
            "EMPTY_COLLECTION", Assert.Throws<FramesException>(() => OneToTen.Filter(n => n < 0).First()).ErrorClass);
    }

    [Fact]
    public void Take_computes_only_the_partitions_that_it_needs() =>
        Assert.Equal([1, 2], OneToTen.Map(n => n < 3 ? n : throw new InvalidOperationException()).Take(2));

    [Fact]
    public void Zips_pair_items_by_position()
    {
        Assert.Equal(Enumerable.Range(0, 10).Select(i => (i + 1, (long)i)), OneToTen.ZipWithIndex().Collect());
        Assert.Equal([0, 4, 1, 5, 9, 2, 6, 3, 7, 11], OneToTen.ZipWithUniqueId().Values().Collect());
        Assert.Equal((10, -10), OneToTen.Zip(OneToTen.Map(n => -n)).Collect()[^1]);
        Assert.Equal(100, OneToTen.Cartesian(OneToTen).Distinct().Count());
        Assert.Equal(
            "CANNOT_ZIP",
            Assert.Throws<FramesException>(() => OneToTen.Zip(OneToTen.Filter(n => n > 1)).Count()).ErrorClass);
    }

    [Fact]
    public void Samples_repeat_with_their_seed_and_have_about_the_right_size()
    {
        var numbers = Context.Range(0, 20_000, 1, 5);
        var splits = numbers.RandomSplit([1, 3], seed: 1);

        Assert.InRange(numbers.Sample(withReplacement: false, 0.1, seed: 1).Count(), 1800, 2200);
        Assert.InRange(numbers.Sample(withReplacement: true, 2.5, seed: 1).Count(), 49_000, 51_000);
        Assert.InRange(splits[0].Count(), 4700, 5300);
        Assert.Equal(numbers.Collect(), splits[0].Union(splits[1]).Collect().Order());
        Assert.Equal(numbers.TakeSample(false, 50, seed: 2), numbers.TakeSample(false, 50, seed: 2).Distinct());
        Assert.Equal((10, 30), (OneToTen.TakeSample(false, 30).Count, OneToTen.TakeSample(true, 30).Count));
    }

    [Fact]
    public void Partition_counts_follow_Spark()
    {
        var (four, seven) = (OneToTen.KeyBy(n => n), OneToTen.Repartition(7).KeyBy(n => n));
        var hashed = four.PartitionBy(new HashPartitioner<int>(2));
        Rdd[] results =
        [
            four.GroupByKey(), four.Join(seven), hashed.Join(seven), four.Union(seven), hashed.Union(hashed),
            four.Cartesian(seven), four.Coalesce(9), four.Coalesce(9, shuffle: true), seven.Subtract(four),
        ];

        Assert.Equal([4, 7, 2, 11, 2, 28, 4, 9, 7], results.Select(rdd => rdd.PartitionCount));
    }

    [Fact]
    public void Inputs_with_the_same_partitioner_are_not_shuffled_and_finished_shuffles_are_reused()
    {
        var hashed = OneToTen.KeyBy(n => n % 4).PartitionBy(new HashPartitioner<int>(3));
        hashed.Count();
        var stages = _sandbox.Record<StageStarted>();

        var joined = hashed.RightOuterJoin(hashed.MapValues(n => -n).FoldByKey(0, (a, b) => a + b));

        Assert.Equal(10, joined.Count());
        Context.Events.Flush();
        Assert.Single(stages);
        Assert.Contains("    (4) KeyBy [", joined.ToDebugString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Sorting_is_stable_and_strings_go_by_their_bytes()
    {
        string?[] sorted = [null, "", "B", "a", "é", "\uFFFD", "😀"];

        Assert.Equal(sorted, Context.Parallelize(Enumerable.Reverse(sorted), 3).SortBy(text => (1, text)).Collect());
        Assert.Equal([1, 3, 5, 7, 9, 2, 4, 6, 8, 10], OneToTen.SortBy(n => n % 2, ascending: false).Collect());
    }

    [Fact]
    public void Keys_with_their_own_hash_codes_meet_wherever_they_are_hashed()
    {
        var pairs = Context.Range(0, 4000, 1, 8).Map(n => (new Word($"{(n % 3 == 0 ? 'w' : 'W')}{n % 100}"), 1));

        var counts = pairs.ReduceByKey((a, b) => a + b, 16);

        Assert.Equal(Enumerable.Repeat(40, 100), counts.Values().Collect());
        Assert.All(Enumerable.Range(0, 5), i => Assert.Equal([40], counts.Lookup(new Word($"w{i}"))));
    }

    [Fact]
    public void Pipe_feeds_a_program_and_reports_its_failure()
    {
        Assert.Equal(["3", "12", "13", "27"], OneToTen.Pipe(["awk", "{ s += $1 } END { print s }"]).Collect());
        Assert.Equal(["0"], Context.Range(0, 1_000_000, 1, 1).Pipe("head -n 1").Collect());

        var error = Assert.Throws<FramesException>(() => OneToTen.Pipe(["sh", "-c", "echo oops >&2; exit 3"]).Count());

        Assert.Equal("[PIPE_FAILED] sh ended with exit code 3. oops", error.Message);
    }

    private sealed record Word(string Text)
    {
        public bool Equals(Word? other) => Text.Equals(other?.Text, StringComparison.OrdinalIgnoreCase);

        public override int GetHashCode() => HashCode.Combine(Text.ToUpperInvariant(), Text.Length);
    }
}
