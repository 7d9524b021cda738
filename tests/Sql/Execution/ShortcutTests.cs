using Frames.Core;
using Frames.Sql.Tests.Api;

namespace Frames.Sql.Tests.Execution;

/// <summary>Each way of doing less work shows in the plan, and gives the rows that the plain way gives.</summary>
public sealed class ShortcutTests : ApiTest
{
    private static readonly string[] Values =
    [
        "n", "tinyint(n)", "if(n = 3, double('NaN'), if(n = 4, -0D, n / 2))", "date_add(DATE '1969-12-28', n)",
        "concat('a common start ', n)", "decimal(n)", "n * 1e18BD * abs(n)", "array(n DIV 3, n)",
    ];

    public static TheoryData<string> Types => [.. Values];

    [Theory]
    [MemberData(nameof(Types))]
    public void A_range_join_gives_the_pairs_that_trying_all_gives(string value)
    {
        string[] joins = ["INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"];
        string[] signs = ["<", "<=", ">", ">="];
        var random = new Random(value.Length);
        Session.Sql($"SELECT id, {Draw(value, 1)} a, {Draw(value, 2)} b FROM range(0, 170, 1, 2)").CreateTempView("l");
        Session.Sql($"SELECT id i, {Draw(value, 3)} x, {Draw(value, 4)} y FROM range(90)").CreateTempView("r");
        foreach (var join in joins)
        {
            string Sign() => signs[random.Next(signs.Length)];
            string[] conditions =
            [
                $"a {Sign()} x", "a BETWEEN x AND y", "x BETWEEN a AND b", $"a {Sign()} x AND y {Sign()} b",
                $"a {Sign()} x AND b {Sign()} y AND b {Sign()} x AND id % 3 <> i % 3",
            ];
            var hint = random.Next(2) == 0 ? "/*+ BROADCAST(l) */" : "";
            Assert.All(conditions, condition => Same(
                "RangeJoin",
                $"SELECT {hint} * FROM l {join} JOIN r ON {condition}",
                $"SELECT * FROM l {join} JOIN r ON array({condition})[0]"));
        }
    }

    [Theory]
    [InlineData("row_number", "v DESC, id", "<= 3")]
    [InlineData("row_number", "v NULLS LAST, id", "= 1")]
    [InlineData("rank", "v", "< 4")]
    [InlineData("rank", "v DESC NULLS FIRST", "<= 30")]
    [InlineData("dense_rank", "v, id % 2", "<= 3")]
    public void The_first_rows_of_each_partition_are_all_there(string function, string order, string test) =>
        Assert.All(Values[..6], value =>
        {
            var ranked = $"""
                SELECT id, {function}() OVER (PARTITION BY nullif(id % 37, 5) ORDER BY {order}) AS place
                FROM (SELECT id, {Draw(value, 1)} AS v FROM range(0, 12000, 1, 5))
                """;
            Same("GroupLimit", $"FROM ({ranked}) |> WHERE place {test}", $"FROM ({ranked}) |> WHERE -(-place) {test}");
        });

    [Theory]
    [InlineData("row id", "SELECT * FROM t ORDER BY v, id DESC LIMIT 5")]
    [InlineData(
        "row id", "SELECT s, upper(p.name), k FROM t WHERE id % 7 = 1 ORDER BY v DESC NULLS FIRST LIMIT 3 OFFSET 2")]
    [InlineData("TopK", "SELECT id FROM t ORDER BY id DESC LIMIT 7000")]
    [InlineData("TopK", "SELECT v, id FROM t ORDER BY v NULLS LAST, id LIMIT 9")]
    [InlineData("p.at.x", "SELECT p.at.x, count(*), max(p.name) FROM t WHERE p.at.y > 39000 GROUP BY 1")]
    [InlineData("p.name", "SELECT q.name, b.id FROM (SELECT p AS q FROM t) RIGHT JOIN range(9) b ON q.at.y = b.id")]
    [InlineData("p.at#", "SELECT count(*), count_if(p.at IS NULL), sum(p.at.x) FROM t")]
    [InlineData("p.at#", "SELECT p.at, p.at.x FROM t WHERE id < 30")]
    [InlineData("Scan", "SELECT p.name, p, items.n, items FROM t WHERE id < 30")]
    [InlineData("Scan", "SELECT sum(size(items)), max(items.w), max(get(items.n, 0)) FROM t")]
    [InlineData("Scan", "SELECT sum(size(items)), count(p) FROM t WHERE p IS NOT NULL")]
    [InlineData("Scan", "SELECT max(items[0].w), count(items[0]) FROM t WHERE size(items) > 0")]
    [InlineData("Scan", "SELECT i, sum(e.n) FROM t LATERAL VIEW posexplode_outer(items) AS i, e GROUP BY i")]
    [InlineData("Scan", "SELECT max(u.name) FROM (SELECT p AS u FROM t UNION ALL SELECT p FROM t WHERE p.at.x = 1)")]
    [InlineData("Values", "SELECT count(*), count(v), min(v), max(id), max(k), min(p.at.x), count(p.name) FROM t")]
    [InlineData("Scan", "SELECT min(s), max(double(v)), count(*) FROM t")]
    [InlineData(
        "count(v", "SELECT k, sum(v + 1), sum(v - 2), sum(v + 3), sum(v + 4) FILTER (WHERE id > 5) FROM t GROUP BY k")]
    [InlineData("count(v", "SELECT sum(v + 1), sum(v + 2), sum(v + 3), try_sum(v + 4) FROM t WHERE id < 0")]
    [InlineData("HashAggregate [v#", "SELECT v - 1, v, abs(v), count(*) FROM t GROUP BY 1, 2, 3")]
    public void A_scan_that_reads_less_gives_the_same_rows(string shown, string sql)
    {
        Session.Sql($"""
            CREATE TABLE t OPTIONS (rowGroupRows 3000) PARTITIONED BY (k) AS
            SELECT id, {Draw("int(n)", 1)} AS v, concat('a text that is not inline ', id) AS s,
              if(id % 5 = 0, NULL, struct(
                string(id % 9) AS name, if(id % 7 = 0, NULL, struct(id % 4 AS x, id AS y)) AS at)) AS p,
              if(id % 11 = 0, NULL,
                transform(slice(array(1, 2, 3), 1, int(id % 4)), n -> struct(string(id) AS w, n))) AS items,
              int(id % 2) AS k
            FROM range(0, 40000, 1, 2)
            """);
        var (plan, rows) = (Session.Sql(sql).ExplainString(), Rows(Session.Sql(sql)));

        Session.Conf.Set("spark.sql.optimizer.excludedRules", "*");

        Assert.Contains(shown, plan, StringComparison.Ordinal);
        Assert.DoesNotContain("Sort [", plan, StringComparison.Ordinal);
        Assert.Equal(Rows(Session.Sql(sql.Replace("FROM t ORDER", "FROM (FROM t LIMIT 50000) ORDER"))), rows);
    }

    [Fact]
    public void A_sum_of_shifted_values_still_overflows() => Fails(
        "ARITHMETIC_OVERFLOW",
        "",
        Session.Sql("SELECT sum(n + 1), sum(n + 2), sum(n + 3) FROM VALUES (1), (2147483645) t(n)").Collect);

    [Theory]
    [InlineData(
        "[0,null] [5,3]",
        "FROM VALUES (0), (5) l(d) LEFT JOIN VALUES (3) r(x) ON d <> 0 AND 10 / d < x |> ORDER BY d")]
    [InlineData(
        "[1]",
        "SELECT count(x) FROM VALUES ('7'), ('no') l(s) LEFT JOIN VALUES (1) r(x) ON s RLIKE '[0-9]' AND int(s) > x")]
    [InlineData(
        "[9223372036854775802]",
        "SELECT least(sum(x - 1), sum(x - 2), sum(x - 3)) FROM (SELECT shiftleft(1L, 62) + id DIV 9 x FROM range(2))")]
    [InlineData("[0.0]", "SELECT string(d) FROM (SELECT id, id * -1D AS d FROM range(1) GROUP BY 1, 2)")]
    [InlineData(
        "[0,4095,16000]",
        "SELECT min(m), max(m), max(length(t)) FROM "
        + "(SELECT monotonically_increasing_id() m, repeat(string(id), 4000) t FROM range(0, 4096, 1, 1))")]
    public void A_shortcut_keeps_guards_and_state(string rows, string sql) =>
        Assert.Equal(rows, Rows(Session.Sql(sql)));

    [Theory]
    [InlineData("id % 24 - 7")]
    [InlineData("id DIV 5000")]
    [InlineData("id DIV 9")]
    [InlineData("if(id < 20000, 2147483647 - id % 3, -2147483648 + id % 3)")]
    [InlineData("if(id = 30000, NULL, id % 3)")]
    public void Groups_of_close_integers_are_those_of_their_texts(string key)
    {
        var groups =
            $"SELECT string(a) a, b, sum(id) FROM (SELECT id, int({key}) a, int(id % 5) b FROM range(50003)) t";

        Assert.Equal(Digest($"{groups} GROUP BY 1, 2"), Digest($"{groups} GROUP BY t.a, b"));
    }

    [Fact]
    public void A_failure_ends_the_stages_beside_it() => Fails(
        "DIVIDE_BY_ZERO",
        "",
        Session.Sql("SELECT (SELECT 1 / id FROM range(1)), (SELECT max(hash(id)) FROM range(0, 1L << 50, 1, 1))")
            .Collect);

    [Fact]
    public void Independent_stages_run_at_the_same_time()
    {
        using var meeting = new Barrier(2);
        Session.Udf.Register("meet", (long id) => meeting.SignalAndWait(TimeSpan.FromMinutes(1)) ? id : -1, false);
        const string Side = "(SELECT meet(id) AS id FROM range(1))";

        Assert.Equal("[0,0]", Rows(Session.Sql($"SELECT {Side}, {Side}")));
        Assert.Equal("[0]", Rows(Session.Sql(
            $"SELECT n.id FROM range(99) n LEFT JOIN {Side} a ON n.id = a.id LEFT JOIN {Side} b ON n.id = b.id "
            + "WHERE a.id + b.id IS NOT NULL OR n.id < 0")));
        Assert.Throws<FramesException>(Session.Sql(
            "SELECT max(id) FROM range(0, 9, 1, 2) UNION ALL SELECT max(1 / id) FROM range(0, 9, 1, 2)").Collect);
        Assert.Equal(0, Session.Context.Memory.Used);
    }

    /// <summary>One of a few values, or null, that differs from row to row.</summary>
    private static string Draw(string value, int salt) =>
        $"transform(array(nullif(pmod(hash(id, {salt}), 15), 14) - 5), n -> {value})[0]";

    private void Same(string shown, string sql, string plain)
    {
        Assert.Contains(shown, Session.Sql(sql).ExplainString(), StringComparison.Ordinal);
        Assert.DoesNotContain(shown, Session.Sql(plain).ExplainString(), StringComparison.Ordinal);
        Assert.True(Digest(sql) == Digest(plain), sql);
    }

    private string Digest(string query) => Rows(Session.Sql($"SELECT count(*), sum(hash(*)) FROM ({query})"));
}
