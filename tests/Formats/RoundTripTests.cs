namespace Frames.Formats.Tests;

public sealed class RoundTripTests
{
    [Theory]
    [InlineData("parquet", 9000, "compression=snappy")]
    [InlineData("parquet", 700, "compression=zstd", "rowGroupRows=100")]
    [InlineData("parquet", 300, "compression=gzip")]
    [InlineData("parquet", 300, "compression=brotli")]
    [InlineData("parquet", 300, "compression=lz4")]
    [InlineData("parquet", 300, "compression=none")]
    [InlineData("parquet", 0)]
    [InlineData("arrow", 5000)]
    [InlineData("arrow", 0)]
    [InlineData("json", 1500)]
    [InlineData("json", 200, "compression=zstd", "ignoreNullFields=false", "timeZone=America/St_Johns")]
    [InlineData("csv", 5000, "header=true")]
    [InlineData("csv", 200, "sep=||", "nullValue=\\N", "comment=#", "compression=gzip")]
    [InlineData("csv", 200, "sep=;", "decimal=,", "escape=\\", "quoteAll=true", "encoding=utf-16")]
    public void Every_type_comes_back_as_it_was_written(string format, int count, params string[] options)
    {
        // Small pieces make tasks start inside quoted line breaks.
        using var scratch = new Scratch("spark.sql.files.maxPartitionBytes=9k");
        for (var seed = 0; seed < 3; seed++)
        {
            var tables = new RandomTables(seed + count);
            var schema = tables.Schema(nested: format != "csv");
            var rows = tables.Rows(schema, count);
            var path = scratch.Write("table", format, schema, rows, options);

            var table = scratch.Open(path, format, format is "csv" or "json" ? schema : null, options);

            Assert.Equal(schema, table.Schema);
            Scratch.AssertSame(rows, scratch.Read(table));
        }
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    public void A_single_column_keeps_its_nulls_apart_from_its_empty_strings(string format)
    {
        using var scratch = new Scratch();
        var schema = new StructType(new StructField("s", DataTypes.String));
        object?[][] rows = [[null], [""], ["a"], [null], [" "], [null]];

        Scratch.AssertSame(rows, scratch.Read(scratch.Open(scratch.Write("t", format, schema, rows), format, schema)));
    }

    [Fact]
    public void Text_keeps_each_line_however_it_is_split()
    {
        using var scratch = new Scratch("spark.sql.files.maxPartitionBytes=3");
        var path = scratch.Save("a.log", "one\r\n\r\n\"two\rthree,3\n\nlast");

        Scratch.AssertSame([["one"], [""], ["\"two"], ["three,3"], [""], ["last"]], scratch.Read(scratch.Open(path)));
    }

    [Theory]
    [InlineData("")]
    [InlineData(", PARQUET_VERSION v2, COMPRESSION zstd")]
    [InlineData(", PARQUET_VERSION v2, ROW_GROUP_SIZE 2048, DICTIONARY_SIZE_LIMIT 0")]
    public void DuckDb_reads_our_Parquet_and_we_read_what_it_writes_back(string options)
    {
        using var scratch = new Scratch();
        var tables = new RandomTables(options.Length);

        // DuckDB drops our tags for intervals, and makes one zero of the two.
        var schema = new StructType(tables.Schema(nested: true).Fields.Where(field =>
            !field.DataType.Contains(type => type is AnsiIntervalType or CalendarIntervalType)));
        var rows = tables.Rows(schema, 5000);
        var ours = scratch.Write("ours.parquet", "parquet", schema, rows);
        Scratch.DuckDb($"COPY (FROM '{ours}') TO '{scratch.PathOf("theirs.parquet")}' (FORMAT parquet{options})");

        var theirs = scratch.Open(scratch.PathOf("theirs.parquet"));

        Assert.Equal(schema, theirs.Schema);
        var read = scratch.Read(theirs);
        Assert.Equal(rows.Count, read.Count);
        Assert.All(rows.Zip(read), pair => Assert.Equal(0, ValueComparer.Instance.Compare(pair.First, pair.Second)));
    }
}
