using System.Collections;

namespace Frames.Sql.Tests.Functions;

public sealed class PercentileTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Exact_percentiles_agree_with_a_sort(int seed)
    {
        using var scratch = new ScratchSession();
        var rows = $"SELECT id % 7 AS g, id % 4 AS n, CASE hash(id, {seed}) % 40 WHEN 0 THEN NULL "
            + $"WHEN 1 THEN double('NaN') ELSE hash(id, {seed}, 1) % {Math.Pow(30, seed)} / 4 END AS x "
            + "FROM range(0, 5000, 1, 3)";
        var groups = scratch.Session.Sql(rows).Collect().Where(row => row[2] is not null)
            .OrderBy(row => double.IsNaN((double)row[2]!)).ThenBy(row => row[2]).ToLookup(row => row[0]);
        var results = scratch.Session.Sql(
            "SELECT g, percentile(x, array(0.9, 0, 0.37, 1)), percentile(x, array(0.9, 0, 0.37, 1), n), "
            + $"approx_percentile(x, 0.37) FROM ({rows}) GROUP BY g").Collect();

        Assert.Equal(7, results.Count);
        foreach (var result in results)
        {
            double[] once = [.. groups[result[0]].Select(row => (double)row[2]!)];
            double[] repeated =
                [.. groups[result[0]].SelectMany(row => Enumerable.Repeat((double)row[2]!, (int)(long)row[1]!))];
            Assert.Equal(Interpolated(once, 0.9, 0, 0.37, 1), ((IEnumerable)result[1]!).Cast<double>());
            Assert.Equal(Interpolated(repeated, 0.9, 0, 0.37, 1), ((IEnumerable)result[2]!).Cast<double>());
            Assert.Equal(once[(int)Math.Ceiling(once.Length * 0.37) - 1], result[3]);
        }
    }

    // Each series is the numbers below the count in some order, so a value is its own rank.
    [Theory]
    [InlineData("id", 1, 200)]
    [InlineData("1000002 - id", 40, 1000)]
    [InlineData("id * 7919 % 1000003", 7, 200)]
    [InlineData("id * 7919 % 1000003", 2, 10000)]
    public void A_sketch_is_as_accurate_as_was_asked(string series, int partitions, int accuracy)
    {
        const int Count = 1000003;
        using var scratch = new ScratchSession();
        var percents = Enumerable.Range(0, 101).Select(percent => $"{percent}e-2");
        var result = scratch.Session.Sql(
            $"SELECT approx_percentile({series}, array({string.Join(", ", percents)}), {accuracy}) "
            + $"FROM range(0, {Count}, 1, {partitions})").Collect()[0][0];
        long[] ranks = [.. ((IEnumerable)result!).Cast<long>()];

        Assert.Equal((0, Count - 1), (ranks[0], ranks[100]));
        Assert.All(ranks, (rank, i) =>
            Assert.InRange(rank + 1 - (i / 100.0 * Count), -Count / accuracy, Count / accuracy));
    }

    private static IEnumerable<double> Interpolated(double[] sorted, params double[] fractions) =>
        from fraction in fractions
        let position = (sorted.Length - 1) * fraction
        let below = (int)position
        let above = (int)Math.Ceiling(position)
        select sorted[below].Equals(sorted[above])
            ? sorted[below]
            : ((above - position) * sorted[below]) + ((position - below) * sorted[above]);
}
