using Frames.Core;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

public sealed class DataFrameTests : ApiTest
{
    private DataFrame Sales =>
        field ??= Session.Sql("VALUES (1, 'Oslo', 10.0D), (2, 'Oslo', 30D), (3, 'Rome', NULL) AS t(id, city, total)");

    [Fact]
    public void Columns_are_computed_replaced_renamed_and_dropped()
    {
        var result = Sales.WithColumn("id", Col("id") * 10)
            .WithColumns(("big", Col("total") > 20), ("a.b", Upper("city")))
            .WithColumnRenamed("CITY", "town").Drop("total", "nothing").Where("id < 30").Select(
                "*", Length("`a.b`"), 1 - Col("id"));

        Assert.Equal(["id", "town", "big", "a.b", "length(a.b)", "(1 - id)"], result.Columns);
        Assert.Equal("[10,Oslo,false,OSLO,4,-9] [20,Oslo,true,OSLO,4,-19]", Rows(result));
    }

    [Fact]
    public void A_string_is_a_name_as_a_column_and_text_as_an_operand() => Assert.Equal(
        "[R-me,Rome!,city,other]",
        Rows(Sales.Where(Col("city") == "Rome" & Col("id").IsIn(1, 3) & !Col("city").IsIn("city")).Select(
            RegexpReplace("city", "o", "-"), Concat("city", Lit("!")), Lit("city"), When(Col("id") == 1, "one")
                .Otherwise("other"))));

    [Fact]
    public void A_mistake_is_reported_by_the_call_that_makes_it()
    {
        Fails("UNRESOLVED_COLUMN", "total", () => Sales.Select("totl"));
        Fails("UNRESOLVED_COLUMN", "city", () => Sales.GroupBy("cty"));
        Fails("UNRESOLVED_COLUMN", "city", () => Sales["cty"]);
        Fails("DATATYPE_MISMATCH", "BOOLEAN", () => Sales.Where(Col("id") + 1));
        Fails("MISSING_ATTRIBUTES", "id", () => Sales.Select(Session.Range(1)["id"]));
        Fails("MISSING_AGGREGATION", "id", () => Sales.GroupBy("city").Agg(Col("id")));
        Fails("UNSUPPORTED_JOIN_TYPE", "sideways", () => Sales.Join(Sales, "id", "sideways"));
    }

    [Fact]
    public void Fields_of_structs_are_set_and_dropped_at_any_depth()
    {
        var rows = Session.Sql("VALUES (named_struct('a', 1, 'b', named_struct('c', 2, 'd', 3))), (NULL) AS t(s)");

        var changed = rows.Select(ToJson(
            Col("s").WithField("A", "x").WithField("b.e", Col("s.a") + 1).DropFields("b.c", "nothing")));

        Assert.Equal("""[null] [{"A":"x","b":{"d":3,"e":2}}]""", Rows(changed));
        Fails("DATATYPE_MISMATCH", "keep a field", () => rows.Select(Col("s").DropFields("a", "b")));
        Fails("DATATYPE_MISMATCH", "INT", () => rows.Select(Col("s").WithField("a.b", 1)));
        Fails("FIELD_NOT_FOUND", "z", () => rows.Select(Col("s").WithField("z.b", 1)));
    }

    [Fact]
    public void Partitions_by_range_follow_each_other()
    {
        var ranged = Session.Range(0, 9000, 1, 4).RepartitionByRange(3, (Col("id") * 7 % 9000).Desc());

        var parts = ranged.Select(Col("id") * 7 % 9000).As<long>().ToRdd().Glom().Collect();

        Assert.Equal((3, 9000), (parts.Count, parts.Sum(part => part.Length)));
        Assert.All(parts, part => Assert.InRange(part.Length, 2000, 4000));
        Assert.All(parts.Zip(parts.Skip(1)), pair => Assert.True(pair.First.Min() > pair.Second.Max()));
        Assert.Empty(Session.Range(9).Where("id * id = 2").RepartitionByRange(3, "id").Collect());
        Assert.Equal(9, Session.Range(9).RepartitionByRange(1, "id").Collect().Count);
    }

    [Fact]
    public void A_filter_or_sort_may_read_columns_that_were_left_out()
    {
        var cities = Sales.WithColumn("twice", Col("id") * 2).Select("city", "total").Drop("total");

        Assert.Equal("[Rome] [Oslo]", Ordered(cities.Where("twice > 2").OrderBy(Sales["id"].Desc())));
        Assert.Equal("[20]", Rows(Sales.Select((Col("id") * 10).As("id")).Where("id = 20 AND total > 10")));
        Fails("UNRESOLVED_COLUMN", "id", () => cities.Distinct().Where("id > 1"));
        Fails("UNRESOLVED_COLUMN", "id", () => Sales.GroupBy("city").Count().Where("id > 1"));
    }

    [Fact]
    public void A_dynamic_overwrite_of_a_table_keeps_the_other_partitions()
    {
        Sales.Select("id", "city").Write.PartitionBy("city").SaveAsTable("sales");
        Session.Sql("SELECT 9, 'Oslo'").Write.Mode(SaveMode.Overwrite).Option("partitionOverwriteMode", "dynamic")
            .InsertInto("sales");

        Assert.Equal("[3,Rome] [9,Oslo]", Rows(Session.Table("sales")));
    }

    [Fact]
    public void Describing_a_path_shows_what_was_detected()
    {
        var path = Path.Combine(Folder, "t.csv");
        File.WriteAllText(path, "n;total\n1;2,5\n");

        Assert.Equal(
            $"[n,int,null] [total,double,null] [,,] [# Detected,csv {path} (utf-8, separator ';', header, "
            + $"decimal comma),]",
            Ordered(Session.Sql($"DESCRIBE r'{path}'")));
    }

    [Fact]
    public void Sorting_may_use_what_the_last_step_left_out()
    {
        Assert.Equal("[2] [1] [3]", Ordered(Sales.Select("id").OrderBy(Desc("total"))));
        Assert.Equal("[Rome,3] [Oslo,2]", Ordered(Sales.GroupBy("city").Agg(Max("id")).OrderBy(Count("*"))));
        Assert.Equal("[2]", Ordered(Sales.OrderBy(Col("total").AscNullsLast()).Offset(1).Limit(1).Select("id")));
    }

    [Fact]
    public void Self_joins_keep_their_sides_apart()
    {
        var (later, named) = (Sales.Where(Col("id") > 1), Sales.As("n"));

        Assert.Equal(
            "[1,2]",
            Rows(Sales.Join(later, Sales["city"] == later["city"] & Sales["id"] < later["id"])
                .Select(Sales["id"], later["id"])));
        Assert.Equal(
            "[2,1] [3,2]", Rows(later.Join(Sales, later["id"] == Sales["id"] + 1).Select(later["id"], Sales["id"])));
        Assert.Equal(
            "[3,Rome,null,null]",
            Rows(Sales.Join(named, Sales["id"] + 1 == Col("n.id"), "left").Where(named["id"].IsNull())
                .Select(Sales["*"], named["id"])));
        Assert.Equal(5, Sales.Join(Sales, Sales["city"] == Sales["city"]).Count());
        Fails("AMBIGUOUS_COLUMN_REFERENCE", "id", () => Sales.Join(Sales, Sales["id"] < Sales["id"]));
        Fails("AMBIGUOUS_COLUMN_REFERENCE", "id", () => Sales.CrossJoin(Sales).Select(Sales["id"]));
    }

    [Fact]
    public void Joins_on_names_and_subqueries_work()
    {
        var ids = Session.Range(2, 5);

        Assert.Equal(
            "[1,Oslo] [2,Oslo] [3,Rome] [4,null]", Rows(Sales.Join(Broadcast(ids), "id", "full").Select("id", "city")));
        Assert.Equal("[4]", Rows(ids.Join(Sales, ["id"], "left_anti")));
        Assert.Equal(
            "[2,3] [3,3]",
            Rows(ids.Where(Col("id").IsIn(Sales.Select("id"))).Select("id", ids.Agg(Count("*")).Scalar())));
    }

    [Fact]
    public void Groups_roll_up_and_pivot()
    {
        Assert.Equal("[1,3]", Rows(Sales.GroupBy(Lit(1)).Count()));
        Assert.Equal(
            "[Oslo,0,40.0] [Rome,0,null] [null,1,40.0]",
            Rows(Sales.Rollup("city").Agg(Grouping("city"), Sum("total"))));
        Assert.Equal(3 + 2 + 2 + 1, Sales.Cube("city", Col("id") % 2).Count().Count());
        Assert.Equal("[0,2,null] [1,1,3]", Rows(Sales.GroupBy((Col("id") % 2).As("odd")).Pivot("city").Sum("id")));
        Assert.Equal(
            ["Rome_n", "Rome_m"],
            Sales.GroupBy().Pivot("city", "Rome").Agg(Count("*").As("n"), Max("id").As("m")).Columns);
        Assert.Equal(
            "[Rome,id,3.0] [Rome,total,null]", Rows(Sales.Where("id = 3").Unpivot(["city"], [], "what", "value")));
    }

    [Fact]
    public void Windows_generators_and_lambdas_work()
    {
        var byCity = Window.PartitionBy("city").OrderBy(Desc("id"));

        Assert.Equal(
            "[1,2,3] [2,1,2] [3,1,3]",
            Rows(Sales.Select(
                "id", RowNumber().Over(byCity), Sum("id").Over(byCity.RowsBetween(-1, Window.CurrentRow)))));
        Assert.Equal(
            "[0,4] [1,5]",
            Rows(Sales.Where("id = 3")
                .Select(Posexplode(Transform(Sequence(1, 2), x => x + Col("id"))).As("place", "n"))));
    }

    [Fact]
    public void Set_operations_match_columns_by_place_or_name()
    {
        var cities = Sales.Select("city");

        Assert.Equal(6, cities.Union(cities).Count());
        Assert.Equal("[Oslo]", Rows(cities.ExceptAll(cities.Distinct())));
        Assert.Equal("[Rome]", Rows(cities.Intersect(cities.Where("city > 'P'"))));
        Assert.Equal(
            "[1,null] [2,x]",
            Rows(Session.Sql("SELECT 1 a").UnionByName(Session.Sql("SELECT 'x' b, 2 A"), allowMissingColumns: true)));
        Assert.Equal("[Oslo] [Rome]", Rows(Sales.DropDuplicates("city").Where("id * 0 = 0").Select("city")));
        Fails("UNRESOLVED_COLUMN", "id", () => cities.UnionByName(Sales));
    }

    [Fact]
    public void A_random_split_has_each_row_once()
    {
        var rows = Session.Range(2_000).Select(Col("id") % 100).Repartition(3);

        var parts = rows.RandomSplit([3, 1], seed: 7);

        Assert.InRange(parts[0].Count(), 1_400, 1_600);
        Assert.Equal(Rows(rows), Rows(parts[0].Union(parts[1])));
        Assert.InRange(rows.Coalesce(1).Sample(0.1, seed: 7).Count(), 150, 250);
    }

    [Fact]
    public void Missing_values_are_dropped_filled_and_replaced()
    {
        var gaps = Session.Sql("VALUES (double('nan'), 'a'), (NULL, NULL), (1, 'b') AS t(x, s)");

        Assert.Equal("[1.0,b]", Rows(gaps.Na.Drop()));
        Assert.Equal("[1.0,b] [NaN,a]", Rows(gaps.Na.Drop("all")));
        Assert.Equal("[0.0,?] [0.0,a] [1.0,b]", Rows(gaps.Na.Fill(0).Na.Fill("?")));
        Assert.Equal(
            "[NaN,z]",
            Rows(gaps.Na.Replace(new Dictionary<string, string?> { ["a"] = "z", ["b"] = null }).Na.Drop("any", "s")));
    }

    [Fact]
    public void Statistics_sum_up_columns()
    {
        Assert.Equal(
            "[count,3,2] [mean,2.0,20.0] [stddev,1.0,14.142135623730951] [min,1,10.0] [max,3,30.0]",
            Ordered(Sales.Describe("id", "total")));
        Assert.Equal("[50%,2,null,10.0]", Ordered(Sales.Summary("50%")));
        Assert.Equal((1.0, 10.0), (Sales.Stat.Corr("id", "total"), Sales.Stat.Cov("id", "total")));
        Assert.Equal([1.0, 3.0], Sales.Stat.ApproxQuantile("id", [0, 1], 0.01));
        Assert.Equal("[Oslo,1,1,0] [Rome,0,0,1]", Rows(Sales.Stat.Crosstab("city", "id")));
        Assert.Equal("[[Oslo]]", Rows(Sales.Stat.FreqItems(["city"], support: 0.5)));
        Assert.Equal(
            "[3,Rome,null]",
            Rows(Sales.Stat.SampleBy("city", new Dictionary<string, double> { ["Rome"] = 1 }, seed: 1)));
    }

    [Fact]
    public void A_cache_is_filled_once_shared_and_freed()
    {
        var calls = 0;
        var counted = Session.Udf.Register("counted", (long id) => Interlocked.Increment(ref calls) * 0 + id);
        var cached = Session.Range(10).Select(counted.Apply("id").As("id")).Cache();
        cached.CreateTempView("v");

        Assert.Equal(0, calls);
        Assert.Equal(10, cached.Join(cached, "id").Count());
        Assert.Equal("[45]", Rows(Session.Sql("WITH w AS (TABLE v) SELECT (SELECT sum(id) FROM w)")));
        Assert.Equal(10, calls);
        Assert.Equal("[45]", Rows(cached.Unpersist().Agg(Sum("id"))));
        Assert.Equal((20, 0), (calls, Session.Context.Memory.Used));
    }

    [Fact]
    public void A_checkpoint_cuts_the_plan()
    {
        Session.Context.SetCheckpointDir(Folder);

        var saved = Sales.Select("id", "id", Rand(1)).Checkpoint();

        Assert.Equal(["id", "id", "rand(1)"], saved.Columns);
        Assert.DoesNotContain("rand", saved.ToDF("a", "b", "c").ExplainString(), StringComparison.Ordinal);
        Assert.Equal(3, saved.Count());
    }

    [Fact]
    public void Files_and_tables_are_written_and_read()
    {
        var path = Path.Combine(Folder, "out");
        Sales.Write.PartitionBy("city").Option("header", true).Csv(path);
        Sales.Write.SaveAsTable("t");
        Sales.Select("total", "city", "id").Write.Mode("append").SaveAsTable("t");
        Sales.Limit(1).Write.InsertInto("t");

        Assert.Equal(
            Rows(Sales),
            Rows(Session.Read.Option("header", true)
                .Schema("id INT, total DOUBLE, city STRING")
                .Csv(path)
                .Select(Sales.Columns)));
        Assert.Throws<FramesException>(() => Sales.Write.Csv(path));
        Assert.Equal(7, Session.Read.Table("t").Count());
        Assert.Equal(["t"], Session.Catalog.ListTables());
        Assert.False(Session.Catalog.DropTempView("t"));
    }

    [Fact]
    public void The_schema_prints_as_a_tree() => Assert.Equal(
        "root\n |-- id: integer (nullable = false)\n |-- tags: array (nullable = true)\n |    |-- element: "
        + "string (containsNull = true)\n",
        Session.CreateDataFrame([], "id INT NOT NULL, tags ARRAY<STRING>").Schema.TreeString());

    [Fact]
    public void Long_chains_of_calls_work()
    {
        var wide = Enumerable.Range(0, 300)
            .Aggregate(Session.Range(3), (frame, n) => frame.WithColumn($"c{n}", Col("id") + n));
        var anyOf = Enumerable.Range(300, 5_000).Aggregate(Lit(false), (either, n) => either | Col("c299") == n);

        Assert.Equal(2, wide.Where(anyOf).Count());
    }
}
