using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Sql.Commands;

namespace Frames.Sql.Tests;

public sealed class SessionTests : IDisposable
{
    private readonly ScratchSession _scratch = new();

    private FramesSession Session => _scratch.Session;

    public static TheoryData<object> Values =>
    [
        true, (sbyte)-1, (short)2, 3, 4L, 1.5f, 2.5, -12.345m, decimal.MaxValue, "it's", new byte[] { 0, 255 },
        new DateOnly(1969, 12, 31), new TimeOnly(1, 2, 3, 4, 5),
        new DateTime(1960, 1, 2, 3, 4, 5, 6, 7, DateTimeKind.Unspecified),
        new DateTimeOffset(2024, 2, 29, 23, 0, 0, TimeSpan.FromHours(-3)), TimeSpan.FromHours(-30),
        (object)new object?[] { 1, null }, new Dictionary<object, object?> { ["k"] = 1 },
    ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Values), DisableDiscoveryEnumeration = true)]
    public void A_parameter_comes_back_as_it_went_in(object value) =>
        Assert.Equal(value, Session.Sql("SELECT ?", [value]).Collect()[0][0]);

    [Fact]
    public void Refreshing_a_table_forgets_remembered_schemas()
    {
        using var scratch = new ScratchSession();
        var (path, time) = (Path.Combine(scratch.Folder, "t.json"), DateTime.UtcNow.AddDays(-1));
        var half = string.Concat(Enumerable.Repeat("{\"n\":111}\n", 60_000));
        bool IsText(string middle)
        {
            File.WriteAllText(path, half + "{\"n\":" + middle + "}\n" + half);
            File.SetLastWriteTimeUtc(path, time);
            return scratch.Session.Sql($"SELECT * FROM json.`{path}`").Schema.ChildTypes is [StringType];
        }

        scratch.Session.Sql("CREATE TEMPORARY VIEW v AS SELECT 1");
        Assert.False(IsText("111"));
        Assert.False(IsText("\"x\""));
        scratch.Session.Sql("REFRESH TABLE v");
        Assert.True(IsText("\"x\""));
    }

    [Fact]
    public void Parameters_are_values_and_never_SQL()
    {
        var named = new Dictionary<string, string> { ["name"] = "x' OR '1' = '1" };

        Assert.Equal(0, Session.Sql("SELECT * FROM VALUES ('x') WHERE col1 = :name", named).Count());
        Assert.Equal("[b,null,?]", Session.Sql("SELECT ?, ?, '?' LIMIT ?", "b", null, 1).Collect()[0].ToString());
    }

    [Fact]
    public void A_row_gives_typed_values_by_name()
    {
        var row = Session.Sql("SELECT 1 AS id, CAST(NULL AS INT) AS none, named_struct('a', 'x') AS s, 1e30BD AS huge")
            .Collect()[0];

        Assert.Equal(1, row.GetAs<int>("ID"));
        Assert.Null(row.GetAs<int?>("none"));
        Assert.Equal("x", row.GetAs<Row>("s")["a"]);
        Assert.Equal("ROW_VALUE_IS_NULL", Assert.Throws<FramesException>(() => row.GetAs<int>("none")).ErrorClass);
        Assert.Equal("VALUE_OUT_OF_RANGE", Assert.Throws<FramesException>(() => row["huge"]).ErrorClass);
        Assert.Contains("none", Assert.Throws<FramesException>(() => row["non"]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Show_draws_the_first_rows()
    {
        var text = Session.Sql(@"SELECT id, repeat('ab\n', 9) AS text FROM range(5)").ShowString(1, truncate: true);

        Assert.Equal(
            """
            +---+--------------------+
            | id|                text|
            +---+--------------------+
            |  0|ab\nab\nab\nab\na...|
            +---+--------------------+
            only showing top 1 row

            """,
            text);
    }

    [Fact]
    public void An_error_has_its_place_and_the_nearest_names()
    {
        var error = Assert.Throws<FramesException>(() =>
            Session.Sql("SELECT 1,\n  2 + totl FROM VALUES (1, 2) t(city, total)"));

        Assert.Equal((2, 7, 4), (error.Position!.Line, error.Position.Column, error.Position.Length));
        Assert.EndsWith("Did you mean one of total, city?", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_query_keeps_the_settings_under_which_it_was_made()
    {
        var query = Session.Sql("SELECT 1 / (id - id) FROM range(1)");
        Session.Conf.Set("spark.sql.ansi.enabled", "false");

        Assert.Equal("DIVIDE_BY_ZERO", Assert.Throws<FramesException>(query.Collect).ErrorClass);
        Assert.True(Session.Sql("SELECT 1 / (id - id) FROM range(1)").Collect()[0].IsNullAt(0));
    }

    [Fact]
    public void A_resolved_query_can_be_joined_with_itself()
    {
        var side = Session.Sql("SELECT id FROM range(3)").Query;
        var run = new StatementRun(Session);
        var join = new JoinSyntax(JoinType.Inner, [new TableAlias("a", [], [side]), new TableAlias("b", [], [side])])
        {
            Condition = run.Environment.Reader.ReadExpression("a.id < b.id"),
        };

        Assert.Equal(3, run.Frame(run.Environment.Resolve(join)).Count());
    }

    [Fact]
    public void Threads_can_share_a_session()
    {
        var counts = Enumerable.Range(0, 16).AsParallel().AsOrdered().Select(n =>
        {
            Session.Sql($"CREATE TEMPORARY VIEW v{n} AS SELECT * FROM range({n})");
            return (int)Session.Sql($"TABLE v{n}").Count();
        });

        Assert.Equal(Enumerable.Range(0, 16), counts);
    }
}
