using DuckDB.NET.Data;
using Frames.Sql;

namespace Frames.Bench.Comparison;

/// <summary>A SQL engine under measurement.</summary>
internal interface IEngine : IDisposable
{
    /// <summary>Runs a statement to its end, and returns all its rows as .NET values.</summary>
    List<object?[]> Run(string sql);
}

internal sealed class FramesEngine(FramesSession session) : IEngine
{
    public List<object?[]> Run(string sql) =>
        [.. session.Sql(sql).Collect().Select(row => row.ToArray())];

    public void Dispose() => session.Dispose();
}

internal sealed class DuckDbEngine : IEngine
{
    private readonly DuckDBConnection _connection = new("DataSource=:memory:");

    public DuckDbEngine(int threads, long? memory)
    {
        _connection.Open();
        Run($"SET threads = {threads}");

        // Frames keeps footers from one query to the next, so DuckDB may too. Nulls sort as they do in Spark.
        Run("SET parquet_metadata_cache = true");
        Run("SET default_null_order = 'nulls_first_on_asc_last_on_desc'");
        Run(
            "SET temp_directory = "
            + SqlText.Quote(Path.Combine(Path.GetTempPath(), $"duckdb-{Environment.ProcessId}")));
        if (memory is not null)
        {
            Run($"SET memory_limit = '{memory} bytes'");
        }
    }

    public List<object?[]> Run(string sql)
    {
        using var command = _connection.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        List<object?[]> rows = [];

        // A COPY answers with a count of rows, which is no result.
        while (!sql.StartsWith("COPY", StringComparison.Ordinal) && reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount)
                .Select(i => reader.IsDBNull(i) ? null : reader.GetValue(i))]);
        }

        return rows;
    }

    public void Dispose() => _connection.Dispose();
}

internal static class SqlText
{
    /// <summary>A path as a string literal that both engines read alike.</summary>
    public static string Quote(string path) => $"'{path.Replace('\\', '/').Replace("'", "''")}'";
}
