using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

/// <summary>Which column a <c>frame["name"]</c> means, in the DataFrames that are made from that one.</summary>
public sealed class ColumnIdentityTests : ApiTest
{
    private const string Ambiguous = "AMBIGUOUS_COLUMN_REFERENCE";

    private DataFrame Df => field ??= Session.Sql("VALUES (1, 10), (2, 20), (2, 21), (3, 30) t(k, v)");

    [Fact]
    public void A_column_that_is_equated_with_itself_compares_the_sides()
    {
        var (counts, large, same) = (Df.GroupBy("k").Count(), Df.Where("v > 20"), Df["k"] == Df["k"]);

        Assert.Equal("[1,10,1,1] [2,20,2,2] [2,21,2,2] [3,30,3,1]", Rows(Df.Join(counts, same)));
        Assert.Equal(4, counts.Join(Df, same).Count());
        Assert.Equal(2, counts.Join(large, same).Count());
        Assert.Equal(2, large.Join(counts, Df["k"].EqNullSafe(counts["k"])).Count());
        Assert.Equal(5, Df.Join(large, Df["k"] != Df["k"]).Count());
        Assert.Equal(1, Df.Join(Df.OrderBy("v").Limit(1), same).Count());
        Assert.Equal(12, Df.Union(Df).Join(Df, same).Count());
        Assert.Equal("[1,10]", Rows(Df.Join(large, same, "anti").Select(Df["*"])));
        Assert.Equal(4, Df.Join(Df.WithColumn("k", Col("k") + 1), same).Count());
    }

    [Fact]
    public void A_column_that_may_mean_either_side_is_refused()
    {
        var (large, small) = (Df.Where("v > 20"), Df.Where("v <= 20"));

        Fails(Ambiguous, "k", () => Df.Join(large, Df["k"] < Df["k"]));
        Fails(Ambiguous, "k", () => Df.Join(large, Df["k"] == Df["k"] + 1));
        Fails(Ambiguous, "k", () => Df.Join(large, Df["k"] == Df["v"]));
        Fails(Ambiguous, "v", () => Df.Join(large, Df["k"] == Df["k"] & Df["v"] > 20));
        Fails(Ambiguous, "v", () => small.Join(large, small["k"] == large["k"] & Df["v"] > 20));
        Fails(Ambiguous, "v", () => small.Join(large, "k").Select(Df["v"]));
        Fails(Ambiguous, "k", () => small.CrossJoin(large).Join(Df.As("all"), Df["k"] == Df["k"]));
    }

    [Fact]
    public void A_column_that_only_one_side_can_mean_is_found()
    {
        var (first, counts) = (Df.OrderBy("v").Limit(2), Df.GroupBy("k").Count());

        Assert.Equal("[21,20]", Rows(
            Df.Join(first, Df["k"] == first["k"] & Df["v"] > first["v"]).Select(Df["v"], first["v"])));
        Assert.Equal("[1,10] [2,20]", Rows(Df.Select("k").Distinct().Join(Df.Select("v"), Df["k"] * 10 == Df["v"])
            .Where(Df["v"] < 30)));
        Assert.Equal("[1] [2]", Rows(first.Join(counts, "k").Select(Df["k"])));
        Assert.Equal("[10] [20] [21] [30]", Rows(Df.Join(Df, "k", "semi").Select(Df["v"])));
        Assert.Equal(4, Df.CrossJoin(Session.Range(1)).Join(counts, Df["k"] == counts["k"]).Select(Df["k"]).Count());
    }

    [Fact]
    public void Columns_survive_the_operations_that_keep_them()
    {
        var wider = Session.Sql("SELECT 7.5 AS k, 70L AS v");

        Assert.Equal("[1,10] [3,30]", Rows(Df.DropDuplicates("k").Where(Df["k"] != 2).Select(Df["k"], Df["v"])));
        Assert.Equal("[70]", Rows(Df.Union(wider).Where(Df["k"] > 7).Select(Df["v"])));
        Assert.Equal("[70]", Rows(Df.UnionByName(wider).Distinct().Where(Df["k"] > 7).Select(Df["v"])));
        Assert.Equal("[30]", Rows(Df.Except(wider).Where(Df["k"] == 3).Select(Df["v"])));
        Assert.Equal("[10]", Rows(Df.As("t").DropDuplicates("k").Where("t.v < 20").Select("t.v")));
        Fails("MISSING_ATTRIBUTES", "v", () => Df.As("t") is var t ? Df.CrossJoin(t.Select("k")).Select(t["v"]) : null);
        Fails("MISSING_ATTRIBUTES", "k", () => Df.Union(wider).Select(wider["k"]));
    }

    [Fact]
    public void A_filter_or_sort_reads_what_was_just_dropped()
    {
        Assert.Equal("[3,30]", Rows(Df.WithColumnRenamed("v", "w").Where("v > 21")));
        Assert.Equal("[3,30]", Rows(Df.ToDF("a", "b").Where(Col("v") > 21 & Col("a") > 0)));
        Assert.Equal("[3,-30]", Rows(Df.WithColumn("v", -Col("v")).Where(Df["v"] > 21)));
        Assert.Equal("[3]", Rows(Df.Select("k").Limit(9).Sample(1).Where("v > 21")));
        Assert.Equal("[3]", Rows(Df.Select("k").Cache().Where("v > 21")));
        Assert.Equal("[3] [2] [2] [1]", Ordered(Df.Select("k").ToDF("key").OrderBy(Desc("v"))));
        Fails("UNRESOLVED_COLUMN", "v", () => Df.Select("k").Distinct().Where("v > 21"));
    }

    [Fact]
    public void The_star_of_a_DataFrame_counts_rows()
    {
        var gaps = Session.Sql("VALUES (1, 'a'), (2, NULL) t(k, s)");

        Assert.Equal("[2,1]", Rows(gaps.Agg(Count(gaps["*"]), CountDistinct(gaps["*"]))));
    }
}
