namespace Frames.Sql.Tests.Api;

/// <summary>What was made from a table of the catalog reads it as it is when an action runs.</summary>
public sealed class LaterWriteTests : ApiTest
{
    public LaterWriteTests() => Session.Sql("CREATE TABLE t PARTITIONED BY (k) AS SELECT 1 AS v, 'a' AS k");

    [Theory]
    [InlineData("INSERT INTO t VALUES (2, 'b')", 3)]
    [InlineData("INSERT OVERWRITE t VALUES (2, 'b')", 2)]
    [InlineData("CREATE OR REPLACE TABLE t AS SELECT 'b' AS k, true AS other, 5 AS v", 5)]
    public void Every_reader_sees_a_write(string write, int sum)
    {
        Session.Table("t").Select("v").CreateTempView("of_frame");
        Session.Table("t").Select("v").CreateTempView("cached_frame");
        Session.Sql("CACHE TABLE cached_frame");
        Session.Sql("CACHE TABLE cached_text AS SELECT v FROM t");
        DataFrame[] readers =
        [
            Session.Table("t"),
            Session.Table("of_frame"),
            Session.Table("cached_frame"),
            Session.Table("cached_text"),
            Session.Table("t").Cache().Where("v > 0").Cache(),
            Session.Sql("WITH c AS (FROM t) SELECT (SELECT sum(v) FROM c) AS v"),
            Session.Table("t").Select("v").As<int>().Map(v => v).ToDataFrame().ToDF("v"),
        ];
        Assert.All(readers, reader => Assert.Equal("[1]", Rows(reader.SelectExpr("sum(v)"))));

        Session.Sql(write);

        Assert.All(readers, reader => Assert.Equal($"[{sum}]", Rows(reader.SelectExpr("sum(v)"))));
    }

    [Fact]
    public void A_DataFrame_outlives_the_cache_and_the_view_that_it_was_made_from()
    {
        Session.Sql("CACHE TABLE t");
        Session.Sql("CACHE TABLE doubled AS SELECT 2 * v FROM t");
        var (table, view) = (Session.Table("t"), Session.Table("doubled"));

        Session.Sql("UNCACHE TABLE t");
        Session.Sql("CREATE OR REPLACE TEMPORARY VIEW doubled AS SELECT 0");
        Session.Sql("INSERT INTO t VALUES (2, 'b')");

        Assert.Equal("[1,a] [2,b]", Rows(table));
        Assert.Equal("[2] [4]", Rows(view));
    }

    [Fact]
    public void A_table_that_has_lost_a_column_or_is_gone_is_an_error()
    {
        var table = Session.Table("t");

        Session.Sql("CREATE OR REPLACE TABLE t AS SELECT 'text' AS v, 'a' AS k");
        Fails("INCOMPATIBLE_TABLE_CHANGE_AFTER_ANALYSIS", "v INT", table.Collect);
        Session.Sql("DROP TABLE t");
        Fails("TABLE_OR_VIEW_NOT_FOUND", "t", table.Collect);
    }
}
