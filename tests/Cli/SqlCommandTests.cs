namespace Frames.Cli.Tests;

public sealed class SqlCommandTests
{
    [Fact]
    public void A_large_result_is_printed_as_it_comes_and_a_small_one_whole_or_not_at_all()
    {
        const string Failing = "SELECT repeat('x', 99) || id AS text, 1 / (id - 399999) > 0 AS no FROM range";

        var (code, output, error) = Run($"{Failing}(0, 400000, 1, 40)", "sql", "--master", "local[2]");

        Assert.Equal((1, true), (code, error.Contains("DIVIDE_BY_ZERO", StringComparison.Ordinal)));
        Assert.Contains("x0    |false|\n", output, StringComparison.Ordinal);
        Assert.EndsWith("x379999|false|\n", output, StringComparison.Ordinal);
        Assert.Equal("", Run($"{Failing}(399000, 400000, 1, 40)", "sql", "--format", "csv").Item2);
    }

    [Fact]
    public void Results_print_as_a_table_by_default() => Assert.Equal(
        (0, "+---+----+\n|a  |b   |\n+---+----+\n|1  |NULL|\n+---+----+\n", ""),
        Run("", "sql", "-e", "CREATE TEMPORARY VIEW v AS SELECT 1 AS a, NULL AS b; TABLE v;"));

    [Fact]
    public void Csv_tells_null_from_empty_text() => Assert.Equal(
        (0, "a,b,c\n,\"\",\"x;\"\"y\"\",z\"\n", ""),
        Run("SELECT NULL a, '' b, -- not; the end\n 'x;\"y\",z' c", "sql", "--format", "csv"));

    [Fact]
    public void Json_keeps_types_and_nesting() => Assert.Equal(
        (0, """{"n":1.50,"x":"NaN","s":{"a":[true,null]},"m":{"1":"é"},"d":"2024-01-31"}""" + "\n", ""),
        Run("", "sql", "--format", "json", "-e",
            "SELECT 1.50 n, double('nan') x, struct(array(true, NULL) a) s, map(1, 'é') m, DATE '2024-01-31' d"));

    [Fact]
    public void A_file_runs_under_the_given_settings()
    {
        var path = Path.GetTempFileName();
        File.WriteAllText(path, "SELECT 1 / 0 AS q");
        var result = Run(
            "", "sql", "-f", path, "--master", "local", "--conf", "spark.sql.ansi.enabled=false", "--format", "json");
        File.Delete(path);

        Assert.Equal((0, "{\"q\":null}\n", ""), result);
    }

    [Fact]
    public void A_properties_file_gives_settings()
    {
        using var folder = new TemporaryFolder();
        var path = folder.Save("spark-defaults.conf", "spark.sql.ansi.enabled false");

        Assert.Equal((0, "q\n\n", ""), Run("SELECT 1 / 0 AS q", "sql", "--properties-file", path, "--format", "csv"));
    }

    [Fact]
    public void An_error_shows_its_place_in_the_script_and_stops_it() => Assert.Equal(
        (1, "a\n1\n", """
            [UNRESOLVED_COLUMN.WITH_SUGGESTION] There is no column or variable `idd` here. Did you mean id?
            line 2, column 8:
              SELECT idd FROM range(1);
                     ^^^

            """),
        Run("SELECT 1 a;\nSELECT idd FROM range(1);\nSELECT 2 b;", "sql", "--format", "csv"));

    [Theory]
    [InlineData("PATH_NOT_FOUND", "-f", "no/such/file.sql")]
    [InlineData("key=value", "--conf", "spark.master")]
    [InlineData("only one of", "-e", "SELECT 1", "--protocol", "jsonl")]
    [InlineData("xml", "--format", "xml")]
    [InlineData("UNCLOSED_BRACKETED_COMMENT", "-e", "/* open")]
    public void Bad_arguments_are_named(string mention, params string[] arguments)
    {
        var (code, _, error) = Run("", ["sql", .. arguments]);

        Assert.Equal(1, code);
        Assert.Contains(mention, error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_protocol_answers_each_line_and_outlives_errors()
    {
        var (code, output, _) = Run(
            """
            "CREATE TEMPORARY VIEW v AS SELECT array('x', NULL) AS a, NULL AS b"
            "SELECT\nFROM"
            {"not": "a string"}
            "TABLE v"
            """,
            "sql", "--protocol", "jsonl");

        Assert.Equal(0, code);
        Assert.Collection(
            output.TrimEnd().Split('\n'),
            line => Assert.Equal("""{"columns":[],"rows":[]}""", line),
            line => Assert.Matches("""^{"error":"PARSE_SYNTAX_ERROR",.*"line":2,"column":1}$""", line),
            line => Assert.StartsWith("""{"error":"INVALID_REQUEST",""", line, StringComparison.Ordinal),
            line => Assert.Equal(
                """{"columns":[{"name":"a","type":"array<string>"},{"name":"b","type":"void"}],"""
                + """ "rows":[["[\"x\",null]",null]]}""".TrimStart(),
                line));
    }

    [Fact]
    public void Help_lists_the_commands() => Assert.Contains("sql", Run("", "--help").Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("", "sql", "-e", "SELECT 1")]
    [InlineData("", "sql", "--format", "json", "-e", "FROM range(100000)")]
    [InlineData("\"SELECT 1\"", "sql", "--protocol", "jsonl")]
    [InlineData("", "--version")]
    public void A_full_disk_under_the_output_is_named_once(string input, params string[] arguments)
    {
        using var error = new StringWriter { NewLine = "\n" };
        using var output = new FullDisk();

        var code = Program.Run(arguments, new Terminal(new StringReader(input), output, error));

        Assert.Equal((1, "[CANNOT_WRITE_OUTPUT] Cannot write to standard output: No space\n"), (code, $"{error}"));
    }

    private static (int Code, string Output, string Error) Run(string input, params string[] arguments)
    {
        var (output, error) = (new StringWriter(), new StringWriter { NewLine = "\n" });
        var code = Program.Run(arguments, new Terminal(new StringReader(input), output, error));
        return (code, output.ToString(), error.ToString());
    }

    private sealed class FullDisk : StringWriter
    {
        public override void Flush() => throw new IOException("No space");
    }
}
