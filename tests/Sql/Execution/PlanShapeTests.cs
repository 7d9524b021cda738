namespace Frames.Sql.Tests.Execution;

/// <summary>Checks that optimizations take effect, by the plans and the row counts that EXPLAIN shows.</summary>
public sealed class PlanShapeTests : IDisposable
{
    private readonly ScratchSession _scratch = new();

    public PlanShapeTests()
    {
        _scratch.Session.Sql("CREATE TEMPORARY VIEW a AS SELECT id AS x FROM range(1000)");
        _scratch.Session.Sql("CREATE TEMPORARY VIEW b AS SELECT id AS y FROM range(2000)");
        _scratch.Session.Sql("CREATE TEMPORARY VIEW link AS SELECT id AS p, id * 2 AS q FROM range(500)");
    }

    [Theory]
    [InlineData("SELECT * FROM a, b, link WHERE x = p AND y = q")]
    [InlineData("SELECT * FROM (SELECT x AS u, y AS v FROM a, b) JOIN link ON u = p AND v = q")]
    [InlineData("SELECT * FROM a, link WHERE (x = p AND q < 10) OR (x = p AND q > 900)")]
    [InlineData("SELECT * FROM a WHERE x < (SELECT max(q) FROM link WHERE p = x)")]
    public void A_join_with_keys_never_tries_all_pairs(string sql) =>
        Assert.DoesNotContain(Explain(sql), line => line.Contains("NestedLoopJoin", StringComparison.Ordinal));

    [Fact]
    public void The_keys_of_a_small_side_filter_the_scan_below_an_aggregate()
    {
        var plan = Explain("ANALYZE SELECT * FROM (SELECT y, count(*) FROM b GROUP BY y) JOIN range(3) ON y = id");
        Assert.Contains("rows: 3,", plan.Single(line => line.Contains("0 to 2000", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_costly_definition_runs_once_for_the_rows_that_its_readers_want()
    {
        var plan = Explain("""
            ANALYZE WITH counts AS (SELECT y, count(*) AS n FROM b GROUP BY y)
            SELECT * FROM counts WHERE y < 4 UNION ALL SELECT * FROM counts WHERE y = 9
            """);
        Assert.Contains("rows: 5,", plan.Single(line => line.Contains("HashAggregate", StringComparison.Ordinal)));
    }

    public void Dispose() => _scratch.Dispose();

    private string[] Explain(string sql) =>
        ((string)_scratch.Session.Sql("EXPLAIN " + sql).Collect()[0][0]!).Split('\n');
}
