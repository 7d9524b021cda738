using System.Globalization;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Parsing;
using Frames.Core;

namespace Frames.Sql.Tests;

/// <summary>SQL as programs write it: very wide, or very deep.</summary>
public sealed class GeneratedSqlTests : IDisposable
{
    private readonly ScratchSession _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_IN_list_may_have_100_000_values() =>
        Assert.Equal(
            50L, Value($"SELECT count(*) FROM range(100) WHERE id IN ({List(100_000, ", ", n => $"{2 * n}")})"));

    [Fact]
    public void A_union_may_have_1_000_inputs() =>
        Assert.Equal(499_500L, Value($"SELECT sum(n) FROM ({List(1_000, " UNION ALL ", n => $"SELECT {n} AS n")})"));

    [Fact]
    public void A_query_may_have_1_000_columns() => Assert.Equal(
        500_500L,
        Value(
            $"SELECT {List(1_000, " + ", n => $"c{n}")} FROM (SELECT {List(1_000, ", ", n => $"id + {n} AS c{n}")} "
            + $"FROM range(1, 2))"));

    [Fact]
    public void A_condition_may_chain_5_000_ORs() =>
        Assert.Equal(
            34L, Value($"SELECT count(*) FROM range(100) WHERE {List(5_000, " OR ", n => $"id + {n} = {4 * n}")}"));

    [Fact]
    public void A_CASE_may_have_5_000_branches() =>
        Assert.Equal(
            -4_999, Value($"SELECT CASE id {List(5_000, " ", n => $"WHEN {n} THEN -{n}")} END FROM range(4999, 5000)"));

    [Fact]
    public void Aliases_that_each_read_the_last_twice_do_not_explode() =>
        Assert.Equal(
            1L << 60,
            Value(
                $"SELECT a60 FROM (SELECT id AS a0, "
                + $"{List(60, ", ", n => $"a{n} + a{n} AS a{n + 1}")} FROM range(1, 2))"));

    [Theory]
    [InlineData("(", "id", ")")]
    [InlineData("abs(", "id", ")")]
    [InlineData("CASE WHEN id > 0 THEN ", "id", " END")]
    [InlineData("(SELECT ", "1L", ")")]
    public void Nesting_works_up_to_the_limit_and_is_refused_past_it(string open, string core, string close)
    {
        Assert.Equal(1L, Value(Nested(Tokenizer.MaxNesting)));
        Assert.Equal("FAILED_TO_PARSE_TOO_COMPLEX", ErrorOf(Nested(Tokenizer.MaxNesting + 1)));
        Assert.Equal("FAILED_TO_PARSE_TOO_COMPLEX", ErrorOf(Nested(20_000)));

        string Nested(int depth) =>
            $"SELECT {List(depth, "", _ => open)}{core}{List(depth, "", _ => close)} FROM range(1, 2)";
    }

    [Theory]
    [InlineData("SELECT id", " * id", " FROM range(1, 2)")]
    [InlineData("SELECT ", "- ", "id FROM range(1, 2)")]
    [InlineData("SELECT ", "NOT ", "id = 1 FROM range(1, 2)")]
    [InlineData("SELECT id", "::BIGINT", " FROM range(1, 2)")]
    [InlineData("FROM range(1, 2)", " |> WHERE id > 0 |> LIMIT 1", "")]
    public void Chains_work_up_to_the_limit_and_are_refused_past_it(string start, string link, string end)
    {
        var links = link.Contains("|>", StringComparison.Ordinal) ? Analyzer.MaxDepth / 20 : Analyzer.MaxDepth - 10;

        Assert.Equal(
            1L, Convert.ToInt64(Value(start + List(links, "", _ => link) + end), CultureInfo.InvariantCulture));
        Assert.Equal("QUERY_TOO_COMPLEX", ErrorOf(start + List(20_000, "", _ => link) + end));
    }

    private static string List(int count, string separator, Func<int, string> item) =>
        string.Join(separator, Enumerable.Range(0, count).Select(item));

    private object? Value(string sql) => _scratch.Session.Sql(sql).Collect().Single()[0];

    private string ErrorOf(string sql) => Assert.Throws<FramesException>(() => Value(sql)).ErrorClass;
}
