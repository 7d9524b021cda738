using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;

namespace Frames.Formats.Tests;

public sealed class ParquetPruningTests
{
    [Fact]
    public void No_row_that_matches_a_filter_is_ever_pruned()
    {
        using var scratch = new Scratch();
        var (tables, random) = (new RandomTables(3), new Random(3));
        var schema = tables.Schema(nested: false);
        var rows = tables.Rows(schema, 60);
        var table = scratch.Open(scratch.Write("t.parquet", "parquet", schema, rows, "rowGroupRows=3"));
        for (var trial = 0; trial < 300; trial++)
        {
            var (column, kind) =
                (random.Next(schema.Fields.Count), random.GetItems(Enum.GetValues<ComparisonKind>(), 1)[0]);
            var filter = rows[random.Next(rows.Count)][column] is { } value
                ? new SourceFilter.Compare(column, kind, value)
                : (SourceFilter)new SourceFilter.IsNull(column);
            bool Matches(object?[] row) => filter.MayMatch(i => new(row[i], row[i], row[i] is null ? 1 : 0, 1));

            Scratch.AssertSame(rows.FindAll(Matches), scratch.Read(table, filter).FindAll(Matches));
        }
    }

    [Fact]
    public void Row_groups_and_then_pages_outside_a_range_are_skipped_in_every_column()
    {
        using var scratch = new Scratch();
        var schema = new StructType(
            new("n", DataTypes.Long), new("text", DataTypes.String), new("list", new ArrayType(DataTypes.Integer)));
        var rows = Enumerable.Range(0, 250_000)
            .Select(i => new object?[] { (long)i, i % 7 == 0 ? null : $"row number {i}", new object?[i % 3] })
            .ToList();
        var table = scratch.Open(scratch.Write("t.parquet", "parquet", schema, rows));

        var read = scratch.Read(table, new SourceFilter.Compare(0, ComparisonKind.Equal, 200_000L));

        Assert.InRange(read.Count, 1, 40_000);
        Assert.Contains(read, row => row[0] is 200_000L);
        Scratch.AssertSame(rows.GetRange((int)(long)read[0][0]!, read.Count), read);
    }

    [Fact]
    public void Long_lists_of_lists_are_read_and_skipped_across_pages()
    {
        using var scratch = new Scratch();
        var random = new Random(5);
        var schema = new StructType(
            new("n", DataTypes.Long), new("lists", new ArrayType(new ArrayType(DataTypes.String))));
        object? Some(int most, Func<object?> item) =>
            random.Next(6) == 0 ? null : Enumerable.Range(0, random.Next(most)).Select(_ => item()).ToArray();
        object? Text() => random.Next(9) == 0 ? null : $"a text that is not inline {random.Next()}";
        var rows = Enumerable.Range(0, 70_000)
            .Select(i => new[] { (long)i, Some(i % 5000 == 0 ? 9000 : 3, () => Some(4, Text)) })
            .ToList();
        var table = scratch.Open(scratch.Write("t.parquet", "parquet", schema, rows));

        var read = scratch.Read(table, new SourceFilter.Compare(0, ComparisonKind.Equal, 66_000L));

        Scratch.AssertSame(rows, scratch.Read(table));
        Assert.InRange(read.Count, 1, 40_000);
        Scratch.AssertSame(rows.GetRange((int)(long)read[0][0]!, read.Count), read);
    }

    [Fact]
    public void A_Bloom_filter_rules_out_a_value_within_the_bounds()
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("t.parquet");
        Scratch.DuckDb($"COPY (SELECT i % 50 * 2 AS n, 'v' || (i % 50 * 2) AS s FROM range(5000) t(i)) TO '{path}'");
        var table = scratch.Open(path);

        int Count(int column, object value) =>
            scratch.Read(table, new SourceFilter.Compare(column, ComparisonKind.Equal, value)).Count;

        Assert.Equal((5000, 0, 5000, 0), (Count(0, 42L), Count(0, 43L), Count(1, "v42"), Count(1, "v43")));
    }

    [Fact]
    public void Statistics_estimate_distinct_values_from_dictionaries_and_ranges()
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("t.parquet");
        Scratch.DuckDb(
            $"COPY (SELECT i AS id, i // 20 * 8 AS parent, 'k' || i % 25 AS kind FROM range(400000) t(i)) TO '{path}'");
        var table = scratch.Open(path);

        Assert.Equal(new ColumnStatistics(0L, 399_999L, 0, 400_000, 400_000), table.Statistics(0));
        Assert.InRange(table.Statistics(1).DistinctCount!.Value, 18_000, 22_000);
        Assert.Equal(25, table.Statistics(2).DistinctCount);
    }

    [Fact]
    public void Files_with_different_columns_merge_on_request()
    {
        using var scratch = new Scratch();
        Scratch.DuckDb($"COPY (SELECT 1::int AS a, {{'x': 1}} AS s) TO '{scratch.PathOf("1.parquet")}'");
        Scratch.DuckDb(
            $"COPY (SELECT {{'y': 'z'}} AS s, 2::bigint AS A, 255::utinyint AS b) TO '{scratch.PathOf("2.parquet")}'");

        var table = scratch.Open(scratch.Folder, "parquet", null, "mergeSchema=true");

        Assert.Equal("struct<a:bigint,s:struct<x:int,y:string>,b:smallint>", table.Schema.SimpleString);
        Assert.Equal(["[1, [1, null], null]", "[2, [null, z], 255]"], scratch.Read(table).Select(Scratch.Show));
        var error = Assert.Throws<FramesException>(() => scratch.Read(scratch.Open(scratch.Folder)));
        Assert.Contains("2.parquet, row group 0, column a", error.Message, StringComparison.Ordinal);
    }
}
