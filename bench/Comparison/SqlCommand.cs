using System.CommandLine;
using Frames.Bench.Operators;
using Frames.Bench.Tpch;

namespace Frames.Bench.Comparison;

/// <summary>
/// Compares Frames with DuckDB on a folder of queries, over generated TPC-H tables or any Parquet files.
/// </summary>
internal sealed class SqlCommand : Command
{
    private readonly Argument<DirectoryInfo> _queries = new("queries")
    {
        Description = "A folder of .sql files. DuckDB runs NAME.duckdb in place of NAME.sql if there is one.",
    };

    private readonly Option<double> _scale =
        new("--scale") { Description = "The TPC-H scale.", DefaultValueFactory = _ => 1 };
    private readonly Option<DirectoryInfo> _data =
        new("--data") { Description = "A folder of Parquet tables to use in place of TPC-H." };
    private readonly Option<string> _only =
        new("--only") { Description = "The queries to run, such as q01,q06 or 1,6." };
    private readonly Option<int> _runs =
        new("--runs") { Description = "Warm runs of each query.", DefaultValueFactory = _ => 5 };
    private readonly Option<int> _threads = new("--threads")
    {
        Description = "The threads of each engine.",
        DefaultValueFactory = _ => Environment.ProcessorCount,
    };

    private readonly Option<string> _memory =
        new("--memory") { Description = "Each engine's memory budget, such as 256m." };
    private readonly Option<string[]> _conf = new("--conf") { Description = "A setting for Frames, as key=value." };
    private readonly Option<bool> _rewritten =
        new("--duckdb-files") { Description = "Use TPC-H files that DuckDB wrote." };
    private readonly Option<bool> _operators =
        new("--operators") { Description = "Use the table that the queries in bench/Operators read." };
    private readonly Option<bool> _loaded =
        new("--duckdb-tables") { Description = "Let DuckDB load the files into its own tables." };
    private readonly Option<bool> _cached = new("--cached") { Description = "Let Frames cache the tables." };
    private readonly Option<bool> _alone = new("--frames-only") { Description = "Do not run DuckDB." };
    private readonly Option<FileInfo> _chart = new("--chart") { Description = "An SVG file to draw the times in." };

    public SqlCommand()
        : base("sql", "Runs queries on Frames and DuckDB in turn, and compares answers, times and memory.")
    {
        Arguments.Add(_queries.AcceptExistingOnly());
        Option[] options =
            [
                _scale, _data, _only, _runs, _threads, _memory, _conf, _rewritten, _operators, _loaded, _cached, _alone,
                _chart
            ];
        Array.ForEach(options, Options.Add);
        SetAction(Run);
    }

    private static string Plain(string name) => name.TrimStart('q').TrimStart('0');

    private static Query Load(FileInfo file)
    {
        var (sql, variant) = (File.ReadAllText(file.FullName), Path.ChangeExtension(file.FullName, ".duckdb"));
        return new Query(
            Path.GetFileNameWithoutExtension(file.Name),
            sql,
            File.Exists(variant) ? File.ReadAllText(variant) : sql.Replace('`', '"'));
    }

    private int Run(ParseResult given)
    {
        var only = given.GetValue(_only)?.Split(',').Select(Plain).ToHashSet();
        var queries = given.GetRequiredValue(_queries).GetFiles("*.sql").Select(Load)
            .Where(query => only?.Contains(Plain(query.Name)) ?? true)
            .OrderBy(query => query.Name, StringComparer.Ordinal)
            .ToList();
        if (queries.Count == 0)
        {
            Console.Error.WriteLine("The folder has no such queries.");
            return 2;
        }

        var scale = given.GetValue(_scale);
        var data = given.GetValue(_data)?.FullName
            ?? (given.GetValue(_operators) ? OperatorData.Parquet()
                : given.GetValue(_rewritten) ? TpchData.RewrittenByDuckDb(scale)
                : TpchData.Parquet(scale));
        var setup = new WorkerSetup(
            IsFrames: true, given.GetValue(_threads), given.GetValue(_memory), given.GetValue(_conf) ?? []);
        using var frames = new Worker(setup);
        using var duckDb = given.GetValue(_alone) ? null : new Worker(setup with { IsFrames = false });
        foreach (var file in Directory.GetFiles(data, "*.parquet"))
        {
            var (table, path) = (Path.GetFileNameWithoutExtension(file), SqlText.Quote(file));
            frames.Prepare($"CREATE TEMPORARY VIEW {table} USING parquet OPTIONS (path {path})");
            if (given.GetValue(_cached))
            {
                frames.Prepare($"CACHE TABLE {table}");
            }

            duckDb?.Prepare($"CREATE {(given.GetValue(_loaded) ? "TABLE" : "VIEW")} {table} AS FROM {path}");
        }

        return new Contest(frames, duckDb).Run(queries, given.GetValue(_runs), given.GetValue(_chart)) ? 0 : 1;
    }
}
