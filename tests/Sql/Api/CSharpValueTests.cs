using System.Globalization;
using Frames.Core;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

/// <summary>Values and code of C# keep their meaning in a query.</summary>
public sealed class CSharpValueTests : ApiTest
{
    [Fact]
    public void A_DateTime_of_a_stated_kind_finds_its_instant_in_any_zone()
    {
        Session.Conf.Set("spark.sql.session.timeZone", "America/New_York");
        var noon = new DateTime(2024, 7, 1, 12, 0, 0, DateTimeKind.Utc);
        List<DateTime> listed = [noon];
        var events = Session.Sql("""
            SELECT id, at, array(at) AS times, named_struct('at', at) AS `inner`
            FROM VALUES (1, TIMESTAMP '2024-07-01 12:00:00Z'), (2, TIMESTAMP '2024-07-01 16:00:00Z') t(id, at)
            """).As<Event>();

        Dataset<int>[] found =
        [
            events.Where(e => e.At == noon).Select(e => e.Id),
            events.Where(e => e.At == noon.ToLocalTime()).Select(e => e.Id),
            events.Where(e => e.At == new DateTime(2024, 7, 1, 8, 0, 0)).Select(e => e.Id),
            events.Where(e => e.At <= noon && noon.AddHours(-1) < e.At).Select(e => e.Id),
            events.Where(e => listed.Contains(e.At)).Select(e => e.Id),
            events.Where(e => e.Inner.At == noon).Select(e => e.Id),
            events.Where(e => e.Times.Any(at => at == noon)).Select(e => e.Id),
            events.Where(e => (e.At - noon).TotalHours == 0).Select(e => e.Id),
            events.Select(e => new { e.Id, Next = e.At.AddHours(1) }).Where(e => e.Next == noon.AddHours(1))
                .Select(e => e.Id),
            events.GroupBy(e => e.Id).Where(g => g.Max(e => e.At) == noon).Select(g => g.Key),
            events.SelectMany(e => e.Times, (e, at) => new { e.Id, at }).Where(e => e.at == noon).Select(e => e.Id),
            events.Union(events).Where(e => e.At == noon).Select(e => e.Id),
            Session.CreateDataset([(Id: 1, At: noon)]).Where(e => e.At == noon).Select(e => e.Id),
        ];

        Assert.All(found, ids => Assert.Equal([1], ids.Collect()));
        Assert.True(events.Select(e => e.At).Contains(noon));
    }

    [Fact]
    public void The_two_passes_through_an_hour_stay_apart()
    {
        Session.Conf.Set("spark.sql.session.timeZone", "America/New_York");
        var second = new DateTime(2024, 11, 3, 6, 30, 0, DateTimeKind.Utc);
        var times = Session.Sql("VALUES (TIMESTAMP '2024-11-03 05:30:00Z'), (TIMESTAMP '2024-11-03 06:30:00Z')");

        Assert.Equal(1, times.As<DateTime>().Where(at => at == second).Count());
    }

    [Fact]
    public void Pivot_takes_its_values_as_any_list()
    {
        var groups = Session.Sql("VALUES (1, 'a', array(1)), (2, 'b', array(2)) t(n, s, list)").GroupBy();

        Assert.Equal(["b", "a"], groups.Pivot("s", new List<string> { "b", "a" }).Count().Columns);
        Assert.Equal(["2", "1"], groups.Pivot("n", new[] { 2, 1 }).Count().Columns);
        Assert.Equal(["1", "2"], groups.Pivot("n", Enumerable.Range(1, 2)).Count().Columns);
        Assert.Equal(["ab"], groups.Pivot("s", "ab").Count().Columns);
        Assert.Equal(["[2]"], groups.Pivot("list", new[] { 2 }).Count().Columns);
        Assert.Equal(
            ["[2]", "[1]"], groups.Pivot("list", new List<int[]> { new[] { 2 }, new[] { 1 } }).Count().Columns);
    }

    [Fact]
    public void Code_that_reads_no_column_runs_for_each_row()
    {
        var id = Session.Udf.Register("new_id", () => Guid.NewGuid());
        Session.Udf.Register("prefixed", (string prefix) => prefix + Guid.NewGuid());
        Session.Udf.Register("two", () => 2);
        Session.Range(100).Select(Lit("same").As("text")).Write.Parquet($"{Folder}/texts");
        var texts = Session.Read.Parquet($"{Folder}/texts");

        Assert.Equal(100, texts.Select(id.Apply()).Distinct().Count());
        Assert.Equal(100, texts.SelectExpr("concat(text, new_id())").Distinct().Count());
        Assert.Equal(100, texts.SelectExpr("prefixed('a')").Distinct().Count());
        Assert.Equal(100, texts.As<string>().Select(text => $"{text}-{Guid.NewGuid()}").Distinct().Count());
        Assert.Equal(100, texts.Select(id.Apply().As("id")).Where("id = id").Count());
        Assert.Equal("[6]", Rows(Session.Sql("SELECT sum(id * two()) FROM range(3) LIMIT two()")));
    }

    [Fact]
    public void Rows_with_equal_values_are_equal()
    {
        var first = Row("1 AS a, 1.50, 0D, double('NaN'), X'01', array(struct(NULL, 'x')), map(1, 2, 3, 4)");
        var second = Row("1L AS b, 1.5, -0D, double('NaN'), X'01', array(struct(NULL, 'x')), map(3, 4, 1, 2)");
        string[] others =
            ["1", "1, 1", "'1'", "1.0", "DATE '1970-01-02'", "array(1)", "struct(1)", "map(1, 1)", "NULL"];

        Assert.True(first == second && first.GetHashCode() == second.GetHashCode());
        Assert.Equal(others.Length, others.Concat(others).Select(Row).Distinct().Count());
        Assert.Equal(3, Session.Range(0, 30, 1, 4).SelectExpr("array(string(id % 3))").ToRdd().Distinct().Count());

        Row Row(string values) => Session.Sql($"SELECT {values}").First();
    }

    [Fact]
    public void A_row_is_a_constant_struct()
    {
        var points = Session.Sql("SELECT struct(*) AS p FROM VALUES (1, 'a'), (2, 'b')");
        var first = points.First().GetAs<Row>(0);

        Assert.Equal("[{1, a}]", Rows(points.Where(Col("p") == Lit(first) & Col("p").IsIn(first))));
    }

    [Fact]
    public void Only_the_users_code_runs_in_the_callers_culture()
    {
        CultureInfo.CurrentCulture = OddCulture.Create();
        Func<string, double> parse = text => double.Parse(text, CultureInfo.CurrentCulture);
        var texts = Session.Context.Parallelize(["1,5"]);
        Session.Udf.Register("parse", parse);

        texts.Map(parse).KeyBy(number => -number).SaveAsTextFile($"{Folder}/saved");

        Assert.Equal([(1.5, 1L)], texts.Map(text => (parse(text), 1L)).ReduceByKey((a, b) => a + b).Collect());
        Assert.Equal([1.5], Session.CreateDataset(["1,5"]).Map(parse).Collect());
        Assert.Equal([1.5], Session.CreateDataset(texts.Map(parse)).Collect());
        Assert.Equal("[-1.5]", Rows(Session.Sql("SELECT string(-parse('1,5'))")));
        Assert.Equal(["(-1.5, 1.5)"], Session.Context.TextFile($"{Folder}/saved").Collect());
    }

    private sealed record Moment(DateTime? At);

    private sealed record Event(int Id, DateTime At, DateTime[] Times, Moment Inner);
}
