using System.Text.RegularExpressions;
using Frames.Catalyst.Optimization;

namespace Frames.Sql.Tests.Functions;

/// <summary>JSON and CSV functions, against each other and against files.</summary>
public sealed class DocumentTests : IDisposable
{
    private const string Flat = "n BIGINT, s STRING, x DOUBLE, d DECIMAL(20,3), day DATE, t TIMESTAMP, ok BOOLEAN";
    private const string Nested = Flat + ", a ARRAY<STRUCT<s: STRING, n: INT>>, m MAP<STRING, ARRAY<FLOAT>>, b BINARY";

    private readonly ScratchSession _scratch = new();

    public DocumentTests() => _scratch.Session.Sql("""
        SELECT n, s, x, d, day, t, ok,
            transform(sequence(0, h % 3), i -> named_struct('s', s, 'n', nullif(i, 1))) a,
            map(coalesce(s, 'k'), array(float(x), NULL)) m, binary(s) b
        FROM (
            SELECT abs(hash(id)) h, xxhash64(id) n, nullif(h % 1000, 5) / 8e0 x, CAST(n / 1000 AS DECIMAL(20,3)) d,
                date_add(DATE '1960-01-01', h % 40000) day, timestamp_millis(n % 9999999999999) t, h % 2 = 0 ok,
                if(h % 11 = 0, NULL,
                    concat('<', repeat(elt(h % 7 + 1, '"', '\\', ',', 'é§', '\n', ';', 'long '), h % 9), '>')) s
            FROM range(5000))
        """).CreateTempView("t");

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("map()")]
    [InlineData("map('pretty', 'true', 'sortKeys', 'true', 'ignoreNullFields', 'false')")]
    [InlineData("map('writeNonAsciiCharacterAsCodePoint', 'true')")]
    public void JSON_is_read_as_it_was_written(string options) => AssertSame(
        "SELECT * FROM t", $"SELECT j.* FROM (SELECT from_json(to_json(struct(*), {options}), '{Nested}') j FROM t)");

    [Theory]
    [InlineData("map()")]
    [InlineData("map('sep', ';;', 'escape', '\"', 'quoteAll', 'true')")]
    [InlineData("map('quote', '§', 'escape', 'é', 'nullValue', 'none')")]
    [InlineData("map('quote', '§', 'escape', '§')")]
    public void CSV_is_read_as_it_was_written(string options) => AssertSame(
        "SELECT n, s, x, d, day, t, ok FROM t",
        $"""
        SELECT j.*
        FROM (SELECT from_csv(to_csv(struct(n, s, x, d, day, t, ok), {options}), '{Flat}', {options}) j FROM t)
        """);

    [Theory]
    [InlineData("json", "*", Nested)]
    [InlineData("csv", "n, s, x, d, day, t, ok", Flat)]
    public void Functions_and_files_read_what_the_other_writes(string format, string columns, string schema)
    {
        var (session, file, lines) = (_scratch.Session, _scratch.Folder + "/file", _scratch.Folder + "/lines");
        var escape = format == "csv" ? "map('escape', '\"')" : "map()";
        var rows = $"SELECT {columns} FROM t WHERE s NOT LIKE '%\\n%'";
        session.Sql(rows).Write.Format(format).Save(file);
        session.Sql($"SELECT to_{format}(struct(*), {escape}) FROM ({rows})").Write.Format("text").Save(lines);
        session.Read.Schema(schema).Format(format).Load(lines).CreateTempView("written");

        AssertSame(rows, "SELECT * FROM written");
        AssertSame(rows, $"SELECT j.* FROM (SELECT from_{format}(value, '{schema}', {escape}) j FROM text.`{file}`)");
    }

    [Fact]
    public void A_variant_has_the_parts_of_its_text() => AssertSame(
        "SELECT n, s, x, ok, get(a, 1).s, a[0] FROM t",
        """
        SELECT variant_get(v, '$.n', 'bigint'), variant_get(v, '$.s', 'string'), variant_get(v, '$.x', 'double'),
            variant_get(v, '$.ok', 'boolean'), variant_get(variant_get(v, '$.a'), '$[1].s', 'string'),
            variant_get(v, '$.a[0]', 'struct<s: string, n: int>')
        FROM (SELECT parse_json(to_json(struct(*))) v FROM t)
        """);

    [Fact]
    public void Calls_share_a_parse_and_give_what_they_give_alone()
    {
        const string Query = """
            SELECT get_json_object(j, '$.s'), get_json_object(j, '$.a[*].n'), json_object_keys(j), json_array_length(j),
                if(ok, get_json_object(j, '$.m'), get_json_object(j, concat('$.a[', n % 2, ']')))
            FROM (SELECT *, elt(abs(hash(n)) % 5 + 1, to_json(struct(*)), to_json(a), '7', '{"s":', NULL) j FROM t)
            """;
        var shared = Rows(Query);
        Assert.Contains("parsed_json", Plan(Query), StringComparison.Ordinal);

        _scratch.Session.Sql($"SET {Optimizer.ExcludedRules.Key} = ShareJsonParsing");

        Assert.DoesNotContain("parsed_json", Plan(Query), StringComparison.Ordinal);
        Assert.Equal(Rows(Query), shared);
    }

    [Fact]
    public void A_filter_on_a_parsed_field_parses_nothing_again() => Assert.Single(Regex.Matches(
        Plan("SELECT j.a, j.b FROM (SELECT from_json(string(id), 'a INT, b INT') j FROM range(9)) WHERE j.a > 1"),
        "from_json"));

    private void AssertSame(string expected, string actual) => Assert.Equal(Rows(expected), Rows(actual));

    private List<string> Rows(string query) =>
        [.. _scratch.Session.Sql($"SELECT string(struct(*)) FROM ({query})")
            .As<string>().Collect().Order(StringComparer.Ordinal)];

    private string Plan(string query) => _scratch.Session.Sql($"EXPLAIN {query}").As<string>().Collect()[0];
}
