namespace Frames.Formats.Tests;

public sealed class OptionTests
{
    private const string Stray = "1,\"open,x\n2,b,y\n3,\"c\",z\n";
    private const string Unstrayed = "[1, open,x, null] [2, b, y] [3, c, z]";

    [Theory]
    [InlineData("csv", Stray, Unstrayed, "mode=PERMISSIVE", "multiLine=false")]
    [InlineData("csv", Stray, Unstrayed, "mode=PERMISSIVE")]
    [InlineData("csv", "1,\"a\n2,b\"\n", "[1, a] [2, b\"]", "mode=PERMISSIVE", "multiLine=false")]
    [InlineData("csv", "1,\"a\n2,b\"\n", "[1, a\n2,b]")]
    [InlineData("csv", "NA,\"NA\",\"\",x", "[null, null, , x]", "nullValue=NA")]
    [InlineData("csv", "\"\",,x", "[null, null, x]", "nullValue=")]
    [InlineData("csv", "\"\",,x", "[-, null, x]", "emptyValue=-")]
    [InlineData("csv", "a\\b", "[a, b]", @"sep=\\")]
    [InlineData("csv", "a\t\fb", "[a, b]", @"delimiter=\t\f")]
    [InlineData("csv", "#x\n\r\na\nb,\"c\"\r\nd,\"e\"", "[a\nb, c] [d, e]", "lineSep=\r\n", "comment=#")]
    [InlineData("text", "a\r\nb\rc", "[a\r] [b\rc]", "lineSep=\n")]
    [InlineData("text", "a<>b><<><>c<", "[a] [b><] [] [c<]", "lineSep=<>")]
    [InlineData("text", "a|||b||||c|", "[a] [|b] [] [c|]", "lineSep=||")]
    [InlineData("json", "{\"a\":\n1}##{\"a\":2}##", "[1] [2]", "lineSep=##")]
    [InlineData("json", "{'a':'it\\'s \"x\"'}\n", "[it's \"x\"]")]
    [InlineData("json", "{'a':1}\n", "[{'a':1}]", "allowSingleQuotes=false", "mode=PERMISSIVE")]
    [InlineData("json", "{a:007}\n", "[7]", "allowUnquotedFieldNames=true", "allowNumericLeadingZeros=true")]
    [InlineData("json", "{\"a\":\"\\$\"}\n", "[$]", "allowBackslashEscapingAnyCharacter=true")]
    [InlineData("json", "{\"a\":\"x\ty\"}\n", "[x\ty]", "allowUnquotedControlChars=true")]
    [InlineData("json", "{\"a\":1}\n{\"a\":NaN}\n", "[1]", "allowNonNumericNumbers=false", "mode=DROPMALFORMED")]
    [InlineData("json", "[{\"a\":1}, // it's\n{'a':\n-INF}]", "[1] [-Infinity]", "allowComments=true")]
    [InlineData("json", "{\n\"a\":1}\n{\"a\":2}", "[2]", "multiLine=false", "mode=DROPMALFORMED")]
    public void An_option_decides_what_is_read(string format, string text, string rows, params string[] options)
    {
        foreach (var bytes in new[] { "1", "3", "8m" })
        {
            using var scratch = new Scratch($"spark.sql.files.maxPartitionBytes={bytes}");
            var warnings = scratch.CollectWarnings();
            var schema = text == Stray ? Strings("abc") : null;

            var table = scratch.Open(scratch.Save("t", text), format, schema, options);

            Assert.Equal(rows, string.Join(' ', scratch.Read(table).Select(Scratch.Show)));
            Assert.Empty(warnings);
        }
    }

    [Theory]
    [InlineData("csv", "2024-01-31", "_c0:timestamp", "inferSchema=true", "preferDate=false")]
    [InlineData("json", """{"a":"2024-01-31"}""", "a:timestamp", "inferTimestamp=true")]
    [InlineData("json", """{"a":NaN,"b":"NaN"}""", "a:double,b:string")]
    [InlineData(
        "json",
        """[{"a":10.5,"b":1,"c":1.5,"d":2},{"a":0.25,"c":1}]""",
        "a:decimal(4,2),b:bigint,c:decimal(21,1),d:bigint",
        "prefersDecimal=true")]
    [InlineData(
        "json", """{"a":null,"b":[],"c":{"d":[null],"e":0},"f":""}""", "c:struct<e:bigint>", "dropFieldIfAllNull=true")]
    public void An_option_decides_what_is_inferred(string format, string text, string fields, params string[] options)
    {
        using var scratch = new Scratch();

        var table = scratch.Open(scratch.Save("t", text), format, null, options);

        Assert.Equal($"struct<{fields}>", table.Schema.SimpleString);
        Assert.NotEmpty(scratch.Read(table));
    }

    [Theory]
    [InlineData("csv", "\"é\"\"\",-,_\n", "nullValue=-", "emptyValue=_")]
    [InlineData("csv", "\"é\"\"\",\"-\",\"_\"\n", "nullValue=-", "emptyValue=_", "quoteAll=true")]
    [InlineData("csv", "é\",,\"\"\n", "escapeQuotes=false")]
    [InlineData(
        "json", "{\"a\":\"\",\"c\":\"\\u00E9\\\"\"}\n", "sortKeys=true", "writeNonAsciiCharacterAsCodePoint=true")]
    [InlineData("json", "{\n  \"c\" : \"é\\\"\",\n  \"a\" : \"\"\n}\n", "pretty=true")]
    public void An_option_decides_what_is_written(string format, string text, params string[] options)
    {
        using var scratch = new Scratch();
        var schema = Strings("cba");

        Assert.Equal(text, File.ReadAllText(scratch.Write("t", format, schema, [["é\"", null, ""]], options)));
    }

    [Theory]
    [InlineData("csv", "escapeQuotes=yes", "INVALID_OPTIONS.INVALID_VALUE")]
    [InlineData("csv", "quote=ab", "OPTION_VALUE_EXCEEDS_ONE_CHARACTER")]
    [InlineData("csv", @"sep=\q", "INVALID_DELIMITER_VALUE.UNSUPPORTED_SPECIAL_CHARACTER")]
    [InlineData("csv", "lineSep=abc", "INVALID_LINE_SEPARATOR.TOO_LONG")]
    [InlineData("json", "timeZone=Nowhere", "INVALID_TIMEZONE")]
    [InlineData("text", "compression=zip", "CODEC_NOT_AVAILABLE")]
    [InlineData("parquet", "mergeSchema=1", "INVALID_OPTIONS.INVALID_VALUE")]
    public void A_bad_value_is_refused_by_readers_and_writers(string format, string option, string errorClass)
    {
        using var scratch = new Scratch();
        var schema = Strings("s");
        var path = scratch.Write("t", format, schema, [["x"]]);

        Assert.Equal(errorClass, ErrorOf(() => scratch.Open(path, format, null, option)));
        Assert.Equal(errorClass, ErrorOf(() => scratch.Write("u", format, schema, [], option)));

        static string ErrorOf(Func<object> work) => Assert.Throws<FramesException>(work).ErrorClass;
    }

    [Theory]
    [InlineData("csv", "heder=true")]
    [InlineData("csv", "locale=de-DE")]
    [InlineData("csv", "mode=lenient")]
    [InlineData("json", "samplingRatio=0.1")]
    [InlineData("text", "sep=;")]
    [InlineData("parquet", "header=true")]
    public void An_option_that_is_not_heeded_is_named_once(string format, string option)
    {
        using var scratch = new Scratch();
        var warnings = scratch.CollectWarnings();
        var path = scratch.Write("t", format, Strings("s"), [["x"]], option);

        Scratch.AssertSame([["x"]], scratch.Read(scratch.Open(path, format, null, option)));
        Assert.Contains($"option {option.Split('=')[0]} ", Assert.Single(warnings));
    }

    [Fact]
    public void Headers_are_compared_with_the_schema_unless_it_is_enforced()
    {
        using var scratch = new Scratch();
        scratch.Save("t/1.csv", "a,b\n1,2\n");
        scratch.Save("t/2.csv", "A,B\n3,4\n");
        int Count(string option) =>
            scratch.Read(scratch.Open(scratch.PathOf("t"), "csv", null, "header=true", option)).Count;
        Assert.Equal(2, Count("enforceSchema=false"));

        scratch.Save("t/3.csv", "b,a\n5,6\n");

        Assert.Equal(3, Count("enforceSchema=true"));
        Assert.Contains("header has b, a", Assert.Throws<FramesException>(() => Count("enforceSchema=false")).Message);
    }

    [Fact]
    public void Patterns_may_fall_back_and_times_have_one()
    {
        using var scratch = new Scratch();
        var schema = new StructType(new("d", DataTypes.Date), new("t", DataTypes.Time));
        string[] options = ["dateFormat=dd/MM/yyyy", "timeFormat=HH'h'mm", "enableDateTimeParsingFallback=true"];

        var table = scratch.Open(scratch.Save("t", "02/01/1970,00h01\n1970-01-03,\n"), "csv", schema, options);

        Scratch.AssertSame([[1, 60_000_000_000], [2, null]], scratch.Read(table));
    }

    [Fact]
    public void Settings_give_the_defaults_of_options()
    {
        using var scratch = new Scratch(
            "spark.sql.columnNameOfCorruptRecord=bad",
            "spark.sql.jsonGenerator.ignoreNullFields=false",
            "spark.sql.files.maxRecordsPerFile=1",
            "spark.sql.timestampType=TIMESTAMP_NTZ");
        var schema = new StructType(new StructField("n", DataTypes.Integer));
        var request = new WriteRequest("json", scratch.PathOf("out"), Scratch.Pairs([]), WriteMode.Append, []);
        var times = scratch.Save("times", "2024-01-31 08:00:00,2024-01-31T08:00:00Z");

        scratch.Write(scratch.Batches(schema, [[null], [null]]), schema, request);

        Assert.Equal(
            ["{\"n\":null}\n", "{\"n\":null}\n"], Directory.GetFiles(request.Path, "*.json").Select(File.ReadAllText));
        Assert.Equal(
            "struct<bad:string>",
            scratch.Open(scratch.Save("t", "{"), "json", null, "mode=PERMISSIVE").Schema.SimpleString);
        Assert.Equal(
            "struct<_c0:timestamp_ntz,_c1:timestamp>",
            scratch.Open(times, "csv", null, "inferSchema=true").Schema.SimpleString);
    }

    private static StructType Strings(string names) =>
        new(names.Select(name => new StructField($"{name}", DataTypes.String)));
}
