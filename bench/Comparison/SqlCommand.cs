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
    private readonly Option<bool> _rewritten =
        new("--duckdb-files") { Description = "Use TPC-H files that DuckDB wrote." };
    private readonly Option<bool> _operators =
        new("--operators") { Description = "Use the table that the queries in bench/Operators read." };
    private readonly Option<bool> _loaded =
        new("--duckdb-tables") { Description = "Let DuckDB load the files into its own tables." };
    private readonly Option<bool> _cached = new("--cached") { Description = "Let Frames cache the tables." };
    private readonly ContestOptions _contest;

    public SqlCommand()
        : base("sql", "Runs queries on Frames and DuckDB in turn, and compares answers, times and memory.")
    {
        Arguments.Add(_queries.AcceptExistingOnly());
        Array.ForEach<Option>([_scale, _data, _rewritten, _operators, _loaded, _cached], Options.Add);
        _contest = new(this, "The queries to run, such as q01,q06 or 1,6.");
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
        var only = _contest.Only(given)?.Select(Plain).ToHashSet();
        var queries = given.GetRequiredValue(_queries).GetFiles("*.sql").Select(Load)
            .Where(query => only?.Contains(Plain(query.Name)) ?? true)
            .OrderBy(query => query.Name, StringComparer.Ordinal)
            .ToList();
        var scale = given.GetValue(_scale);
        var data = given.GetValue(_data)?.FullName
            ?? (given.GetValue(_operators) ? OperatorData.Parquet()
                : given.GetValue(_rewritten) ? TpchData.RewrittenByDuckDb(scale)
                : TpchData.Parquet(scale));
        return _contest.Run(given, queries, data, new(given.GetValue(_cached), given.GetValue(_loaded)));
    }
}
