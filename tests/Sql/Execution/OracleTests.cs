using DuckDB.NET.Data;

namespace Frames.Sql.Tests.Execution;

/// <summary>Compares the answers to random queries with DuckDB's, under each way of running them.</summary>
public sealed class OracleTests : IDisposable
{
    private const int Queries = 150;
    private const int FilesInTable = 3;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("frames-oracle");
    private readonly DuckDBConnection _duck = new("DataSource=:memory:");

    public OracleTests()
    {
        _duck.Open();
        Ask("SET threads = 1");
        foreach (var (name, rows, keys) in RandomQueries.Tables)
        {
            string Draw(int salt, int values) =>
                $"CASE WHEN hash(i, {rows}, {salt}) % 11 > 0 THEN (hash(i, {rows}, {-salt}) % {values})::INT END";
            Ask($"""
                CREATE TABLE {name} AS SELECT {Draw(1, keys)} AS k, {Draw(2, 10)} AS n, ({Draw(3, 20000)} * 0.01)::DECIMAL(12, 2) AS d,
                    ['text ', 'a rather long text '][i % 2 + 1] || {Draw(4, 6)} AS s, DATE '2020-01-01' + {Draw(5, 300)} AS t
                FROM range({rows}) numbers(i)
                """);
            var folder = _folder.CreateSubdirectory(name).FullName;
            for (var file = 0; file < FilesInTable; file++)
            {
                Ask($"COPY (FROM {name} WHERE rowid % {FilesInTable} = {file}) TO '{folder}/{file}.parquet'");
            }
        }
    }

    [Theory]
    [InlineData(1, "", "spark.sql.shuffle.partitions=200")]
    [InlineData(2, "/*+ REPARTITION(9) */", "spark.sql.shuffle.partitions=7")]
    [InlineData(3, "/*+ REPARTITION(3) */", "spark.sql.autoBroadcastJoinThreshold=-1")]
    [InlineData(
        4, "/*+ REPARTITION(2) */", "spark.sql.join.preferSortMergeJoin=true spark.sql.autoBroadcastJoinThreshold=-1")]
    [InlineData(5, "/*+ REPARTITION(2) */", "spark.driver.memory=256k")]
    [InlineData(1, "", "spark.sql.optimizer.excludedRules=*")]
    public void Random_queries_give_the_rows_that_DuckDB_gives(int seed, string hint, string settings)
    {
        var builder = FramesSession.Builder().Master("local[3]").Config("spark.sql.planChangeValidation", "true");
        using var session = settings.Split(' ')
            .Select(pair => pair.Split('='))
            .Aggregate(builder, (b, pair) => b.Config(pair[0], pair[1]))
            .GetOrCreate();
        foreach (var (name, _, _) in RandomQueries.Tables)
        {
            session.Sql($"CREATE TEMPORARY VIEW {name} AS SELECT {hint} * FROM parquet.`{_folder.FullName}/{name}`");
        }

        var queries = new RandomQueries(new(seed));
        for (var i = 0; i < Queries; i++)
        {
            var sql = queries.Next();
            List<string> actual = [];
            var failure = Record.Exception(() =>
                actual.AddRange(session.Sql(sql).Collect().Select(row => string.Join('|', row))));
            var expected = Ask(sql);
            Assert.True(
                failure is null && expected.Order().SequenceEqual(actual.Order()),
                $"{sql}\n{failure}\n{actual.Count} rows, not {expected.Count}; missing "
                + $"{expected.Except(actual).FirstOrDefault()}; extra {actual.Except(expected).FirstOrDefault()}");
            Assert.Equal(0, session.Context.Memory.Used);
        }
    }

    public void Dispose()
    {
        _duck.Dispose();
        _folder.Delete(recursive: true);
    }

    private List<string> Ask(string sql)
    {
        using var command = _duck.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        List<string> rows = [];
        while (reader.Read())
        {
            rows.Add(string.Join('|', Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)));
        }

        return rows;
    }
}
