using Frames.Examples;

namespace Frames.Core.Tests;

public sealed class ExampleTests : IDisposable
{
    private static readonly Reading[] Readings =
        [new("b", 2, 5), new("a", 9, 1), new("b", 1, 7), new("a", 3, 4), new("b", 4, 6), new("c", 1, 0)];

    private readonly Sandbox _sandbox = new();

    private FramesContext Context => _sandbox.Context;

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Word_count_ranks_words() => Assert.Equal(
        [("be", 2), ("to", 2), ("not", 1)], WordCount.Run(Context.Parallelize(["to be or", "not  to be"]), top: 3));

    [Fact]
    public void Pi_is_close() => Assert.Equal(Math.PI, Pi.Run(Context, 400_000), tolerance: 0.02);

    [Fact]
    public void Secondary_sort_orders_each_station_within_one_partition()
    {
        var partitions = SecondarySort.Run(Context.Parallelize(Readings), 2).Glom().Collect();

        Assert.All(partitions, some =>
            Assert.Equal(some.OrderBy(r => r.Station, StringComparer.Ordinal).ThenBy(r => r.Hour), some));
        Assert.Equal(
            (6, 3),
            (partitions.Sum(some => some.Length), partitions.Sum(some => some.DistinctBy(r => r.Station).Count())));
    }

    [Fact]
    public void Top_per_group_keeps_the_highest() => Assert.Equal(
        [[4, 1], [7, 6], [0]], TopPerGroup.Run(Context.Parallelize(Readings), 2).SortByKey().Values().Collect());

    [Fact]
    public void Page_rank_converges_on_the_solution_of_its_equations()
    {
        var edges = Context.Parallelize([("a", "b"), ("a", "c"), ("b", "c"), ("c", "a"), ("d", "c")]);

        var ranks = PageRank.Run(edges, rounds: 30).SortByKey().Values().Collect();

        Assert.Equal([1.49, 0.78, 1.58, 0.15], ranks.Select(rank => Math.Round(rank, 2)));
    }
}
