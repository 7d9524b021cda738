using Frames.Bench.Comparison;
using Frames.Bench.Tpch;

namespace Frames.Bench.Everyday;

/// <summary>The files that the everyday queries and the sweep of functions read. DuckDB writes them.</summary>
internal static class EverydayData
{
    // A number below n that looks random; one of which the low ones are commoner; and a word for each number.
    private static readonly string[] Macros =
    [
        "r(i, salt, n) AS (hash(hash(i::BIGINT * 64 + salt)) % n::UBIGINT)::BIGINT",
        "skewed(i, salt, n) AS floor(n * pow(r(i, salt, 1000000007) / 1000000007, 3))::BIGINT",
        "syllable(n) AS 'bdfghklmnprstvz'[1 + n % 15] || 'aeiou'[1 + n // 15 % 5]",
        "word(n) AS syllable(n * 37 % 75) || syllable(n // 75 + n) "
            + "|| if(n < 5625, '', syllable(n // 5625) || n // 421875)",
    ];

    public static string Folder() => TpchData.Folder("everyday", folder =>
    {
        using var duckDb = new DuckDbEngine(Environment.ProcessorCount, memory: null);
        Array.ForEach(Macros, macro => duckDb.Run($"CREATE MACRO {macro}"));
        foreach (var table in QueryFile.Read("tables.sql"))
        {
            duckDb.Run($"COPY ({table.ForDuckDb}) TO {PathOf($"{table.Name}.parquet")}");
        }

        var events = $"FROM {PathOf("events.parquet")} WHERE id < 1000000";
        duckDb.Run($"COPY (SELECT id, kind, ts, price, name, email, line {events}) TO {PathOf("events.csv")}");
        duckDb.Run($"COPY (SELECT payload {events}) TO {PathOf("events.jsonl")} (FORMAT csv, HEADER false, QUOTE '')");

        string PathOf(string file) => SqlText.Quote(Path.Combine(folder, file));
    });
}
