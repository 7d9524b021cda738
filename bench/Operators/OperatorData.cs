using Frames.Bench.Comparison;
using Frames.Bench.Tpch;

namespace Frames.Bench.Operators;

/// <summary>The table that the queries in this folder read: ten million rows in no order, with sparse keys.</summary>
internal static class OperatorData
{
    public static string Parquet() => TpchData.Folder("operators", folder =>
    {
        using var duckDb = new DuckDbEngine(Environment.ProcessorCount, memory: null);
        duckDb.Run($"""
            COPY (
                SELECT (hash(i) >> 1)::BIGINT AS id,
                    (hash((hash(i, 1) % 10000000)::BIGINT) >> 1)::BIGINT AS partner,
                    (hash(i, 2) % 100)::INT AS few,
                    (hash(i, 3) % 10000)::INT AS medium,
                    (hash(hash(i, 4) % 4000000) >> 24)::BIGINT AS many,
                    'label ' || hash(i, 5) % 100 AS label,
                    'customer-' || hash(i, 6) % 4000000 AS name,
                    md5(i::VARCHAR) AS note,
                    (hash(i, 7) % 100000 * 0.01)::DECIMAL(12, 2) AS amount,
                    hash(i, 8) % 1000000 / 7 AS ratio
                FROM range(10000000) numbers(i))
            TO {SqlText.Quote(Path.Combine(folder, "facts.parquet"))}
            """);
    });
}
