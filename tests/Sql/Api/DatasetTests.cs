using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations.Schema;
using Frames.Core;

namespace Frames.Sql.Tests.Api;

public sealed class DatasetTests : ApiTest
{
    private enum Size : byte
    {
        Small,
        ExtraLarge,
    }

    private Dataset<Sale> Sales =>
        field ??= Session.CreateDataset<Sale>([new(1, "Oslo", 10.5m), new(2, "Oslo", 30), new(3, null, 7)]);

    [Fact]
    public void A_long_tuple_takes_its_columns_in_order() => Assert.Equal(
        (1, 2, 3, 4, 5, 6, 7, 8L, "9"),
        Session.Sql("SELECT 1, 2, 3, 4, 5, 6, 7, 8, '9'").As<(int, int, int, int, int, int, int, long, string)>()
            .Single());

    [Fact]
    public void An_enum_is_its_number_as_a_constant_too() => Assert.Equal(
        "[1]",
        Rows(Session.CreateDataFrame([Size.Small, Size.ExtraLarge])
            .Where(Sql.Functions.Col("value") == Sql.Functions.Lit(Size.ExtraLarge))));

    [Fact]
    public void Every_kind_of_member_comes_back_as_it_went_in()
    {
        var full = new Everything
        {
            Numbers = (true, 200, -3, 4, 5, ulong.MaxValue, 1.5f, double.NaN, -12.345m),
            Times = (
                new(1, 1, 1),
                new(2024, 2, 29, 1, 2, 3),
                DateTimeOffset.UnixEpoch,
                new(23, 59),
                TimeSpan.FromDays(-2)),
            Id = Guid.NewGuid(),
            Size = Size.ExtraLarge,
            Letter = 'é',
            Bytes = [1, 2],
            Sales = [new(1, null, 2), null],
            Scores = new() { ["a"] = [1, null] },
            Tags = new HashSet<string> { "x" },
        };
        Everything[] items = [full, new()];
        var path = Path.Combine(Folder, "all");
        Session.CreateDataset(items).Write.Parquet(path);

        Assert.Equivalent(items, Session.Read.Parquet(path).As<Everything>().Collect(), strict: true);
    }

    [Fact]
    public void Immutable_and_read_only_collections_come_back()
    {
        var item = new
        {
            Array = ImmutableArray.Create(3, 1),
            List = (IImmutableList<string>)["a"],
            Set = ImmutableHashSet.Create(2L),
            View = new List<int> { 4 }.AsReadOnly(),
            Map = ImmutableDictionary<string, int>.Empty.Add("k", 5),
            Sorted = new SortedDictionary<int, bool> { [6] = true },
        };
        var items = Session.CreateDataset([item]);

        Assert.Equal("[3, 1, 4]", $"{items.ToDataFrame().SelectExpr("string(concat(array, view))").First()[0]}");
        Assert.Equivalent(item, items.Where(each => each.Array.Length == 2).Collect().Single(), strict: true);
        Assert.Equal("[[]]", Rows(Session.CreateDataset([default(ImmutableArray<int>)]).ToDataFrame()));
    }

    [Fact]
    public void Members_bind_by_name_at_every_depth()
    {
        var frame = Session.Sql("""
            SELECT 'extra_large' AS size, 'x' AS `odd name`, 0 AS unused,
                array(named_struct('CITY', 'Rome', 'total', 2, 'order_id', 7L), NULL) AS sales
            """);

        var parcel = frame.As<Parcel>().Single();

        Assert.Equal((Size.ExtraLarge, "x"), (parcel.Size, parcel.Label));
        Assert.Equal([new(7, "Rome", 2), null], parcel.Sales);
        Assert.Equal([(1L, "a")], Session.Sql("SELECT 1, 'a'").As<(long, string)>().Collect());
        Assert.Equal(frame.Columns, frame.As<Parcel>().Where(each => each.Label != "").ToDataFrame().Columns);
    }

    [Fact]
    public void A_value_that_does_not_fit_names_its_column()
    {
        Fails("NOT_NULL_ASSERT_VIOLATION", "OrderId", () =>
            Read<Sale>("CAST(NULL AS INT) order_id, 'x' city, 1 total"));
        Fails("NOT_NULL_ASSERT_VIOLATION", "odd name", () => Read<Parcel>("0 size, NULL `odd name`, array() sales"));
        Fails("VALUE_OUT_OF_RANGE", "order_id", () => Read<Sale>("3000000000 order_id, 'x' city, 1 total"));
        Fails("VALUE_OUT_OF_RANGE", "Total", () => Read<Sale>("1 order_id, 'x' city, 1e30BD total"));
        Fails("VALUE_OUT_OF_RANGE", "huge", () => Read<Parcel>("'huge' size, '' `odd name`, array() sales"));
        Fails("VALUE_OUT_OF_RANGE", "Total", () => Session.CreateDataset([new Sale(1, "", decimal.MaxValue)]));
        Fails("CANNOT_UP_CAST_DATATYPE", "order_id", () =>
            Session.Sql("SELECT 1.5 order_id, 'x' city, 1 total").As<Sale>());
        Fails("UNRESOLVED_COLUMN", "totl", () => Session.Sql("SELECT 1 order_id, 'x' city, 1 totl").As<Sale>());
        Fails("ENCODER_NOT_FOUND", "itself", () => Session.CreateDataset<Node>([]));

        List<T> Read<T>(string columns) => Session.Sql($"SELECT {columns}").As<T>().Collect();
    }

    [Fact]
    public void Lambdas_are_pushed_into_scans_and_compiled_parts_are_shown()
    {
        var limit = 2;
        var query = Sales.Select(s => new { Sale = s, Twice = s.OrderId * 2 }).Where(x => x.Sale.OrderId <= limit)
            .Select(x => Shout(x.Sale.City) + "!");

        Assert.Equal(["OSLO!", "OSLO!"], query.Collect());
        Assert.Matches(@"compiled\[Shout\(x.Sale.City\)\]\(City#\d+\)", query.ExplainString());
        Assert.Matches(
            @"Scan local rows \[OrderId#\d+, City#\d+\], filter: \(OrderId#\d+ <= 2\)|filter: \(2 >= OrderId",
            query.ExplainString());
        Fails("FAILED_EXECUTE_UDF", "NullReferenceException", () =>
            Sales.Select(s => s.City!.ToUpperInvariant()).Collect());
    }

    [Fact]
    public void Another_Dataset_in_a_lambda_is_a_subquery()
    {
        var sales = Sales;

        Assert.Equal(
            [1],
            sales.Where(s => sales.Any(other => other.City == s.City && other.Total > s.Total)).Select(s => s.OrderId)
                .Collect());
        Assert.Equal(
            [2, 2, 1],
            sales.OrderBy(s => s.OrderId)
                .Select(s => sales.Count(other => other.City == s.City))
                .Collect()
                .Order()
                .Reverse()
                .Select(n => (int)n));
        Assert.Equal(3, (from a in sales from b in sales where a.OrderId < b.OrderId select b.OrderId).Count());
    }

    [Fact]
    public void Actions_give_what_LINQ_gives()
    {
        var none = Sales.Where(s => s.OrderId > 9);

        Assert.Equal(
            (47.5m, 6, "Oslo", 2.0),
            (
                Sales.Sum(s => s.Total),
                Sales.Sum(s => s.OrderId),
                Sales.Max(s => s.City),
                Sales.Average(s => s.OrderId)));
        Assert.Equal(
            (true, false, true),
            (Sales.Any(s => s.City == null), Sales.All(s => s.City == "Oslo"), Sales.Contains(new(3, null, 7))));
        Assert.Equal((0, null, false), (none.Sum(s => s.OrderId), none.FirstOrDefault(), none.Any()));
        Assert.Throws<InvalidOperationException>(() => none.Min(s => s.OrderId));
        Assert.Equal(2, Sales.DistinctBy(s => s.City).Count());
        Assert.Equal(3, Sales.Cache().Count());
    }

    [Fact]
    public void Delegates_run_on_items_partitions_and_groups()
    {
        var numbers = Session.Range(0, 20_000, 1, partitions: 4).As<long>();

        Assert.Equal(
            ["1", "2"],
            Sales.Map(s => new { Text = $"{s.OrderId}" }).Where(x => x.Text != "3").Select(x => x.Text).Collect());
        Assert.Equal("OsloOslo", string.Concat(Sales.FlatMap(s => s.City ?? "").Collect()));
        Assert.Equal([5_000, 5_000, 5_000, 5_000], numbers.MapPartitions(part => new[] { part.Count() }).Collect());
        Assert.Equal(
            [(0, 10_000), (1, 0)],
            numbers.MapGroups(n => n % 2, (key, group) => ((int)key, key == 0 ? group.Count() : 0)).Collect().Order());
        Fails("FAILED_EXECUTE_UDF", "only once", () =>
            numbers.MapGroups(n => n % 2, (_, group) => group.Sum() + group.Max()).Collect());
    }

    private static string Shout(string? text) => text?.ToUpperInvariant() ?? "";

    private sealed record Sale(int OrderId, string? City, decimal Total);

    private sealed record Parcel(Size Size, [property: Column("odd name")] string Label, List<Sale?> Sales);

    private sealed record Node(int Value, Node? Next);

    private sealed class Everything
    {
        public (bool, byte, short, int, uint, ulong, float, double, decimal)? Numbers { get; set; }

        public (DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan)? Times { get; set; }

        public Guid? Id { get; set; }

        public Size Size { get; set; }

        public char? Letter { get; set; }

        public byte[]? Bytes { get; set; }

        public Sale?[]? Sales { get; set; }

        public Dictionary<string, List<int?>>? Scores { get; set; }

        public IReadOnlySet<string>? Tags { get; set; }
    }
}
