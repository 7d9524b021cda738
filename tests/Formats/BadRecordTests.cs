namespace Frames.Formats.Tests;

public sealed class BadRecordTests
{
    private const string Csv = "1,\"a\nb\"\r\nx,c\n3\n4,d\n";
    private const string Json =
        "{\"n\":1,\"s\":\"a\\nb\"}\n\n{\"n\":\"x\",\"s\":\"c\"}\n{\"n\":3\n{\"n\":4,\"s\":\"d\"}";

    private static readonly StructType Schema = new(new("n", DataTypes.Integer), new("s", DataTypes.String));

    [Theory]
    [InlineData("csv", "1,\"a\nb\"\r\nx,c\n", "line 3. The column n is int, and 'x' is not one.")]
    [InlineData("csv", "1,a\n2,b,c\n", "line 2. The row has 3 field(s), but the table has 2.")]
    [InlineData("csv", "1,a\n2,\"b\n3,c\n", "line 2. A quote is never closed")]
    [InlineData("json", Json, "line 3. The key n is int, and '\"x\"' is not one.")]
    [InlineData("json", "[\n{\"n\":1},\n{\"n\":2\n]", "line 4. It is not valid JSON.")]
    public void By_default_the_first_bad_record_stops_the_read(string format, string text, string message)
    {
        using var scratch = new Scratch();

        var error =
            Assert.Throws<FramesException>(() => scratch.Read(scratch.Open(scratch.Save("t", text), format, Schema)));

        Assert.Equal("MALFORMED_RECORD_IN_PARSING", error.ErrorClass);
        Assert.Contains($"{scratch.PathOf("t")}, {message}", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("csv", Csv)]
    [InlineData("json", Json)]
    public void Dropping_keeps_only_the_good_records(string format, string text)
    {
        using var scratch = new Scratch();

        var rows = scratch.Read(scratch.Open(scratch.Save("t", text), format, Schema, "mode=dropMalformed"));

        Scratch.AssertSame([[1, "a\nb"], [4, "d"]], rows);
    }

    [Theory]
    [InlineData("csv", Csv, "[null, c, x,c]", "[3, null, 3]")]
    [InlineData("json", Json, "[null, c, {\"n\":\"x\",\"s\":\"c\"}]", "[null, null, {\"n\":3]")]
    public void Permissive_reading_keeps_what_it_can_and_the_text(
        string format, string text, string second, string third)
    {
        using var scratch = new Scratch();
        var schema = new StructType([.. Schema.Fields, new("_corrupt_record", DataTypes.String)]);

        var rows = scratch.Read(scratch.Open(scratch.Save("t", text), format, schema, "mode=PERMISSIVE"));

        Assert.Equal(["[1, a\nb, null]", second, third, "[4, d, null]"], rows.Select(Scratch.Show));
    }

    [Fact]
    public void A_named_format_keeps_the_defaults_of_Spark()
    {
        using var scratch = new Scratch();
        var path = scratch.Save("t", "\uFEFFa,b\n007,2024-01-31\n");

        Assert.Equal(["[a, b]", "[007, 2024-01-31]"], scratch.Read(scratch.Open(path, "csv")).Select(Scratch.Show));
        Assert.Equal(
            "struct<a:int,b:date>",
            scratch.Open(path, "csv", null, "header=true", "inferSchema=true").Schema.SimpleString);
    }
}
