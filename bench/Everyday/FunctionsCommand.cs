using System.CommandLine;
using System.Text.RegularExpressions;
using Frames.Bench.Comparison;
using Frames.Catalyst.Functions;

namespace Frames.Bench.Everyday;

/// <summary>
/// Times each function that DuckDB also has, on a million distinct values in memory. A line of a file under Functions
/// is a call, then <c>~</c> if the engines' answers differ by design, then <c>=&gt;</c> and DuckDB's spelling if it has
/// one.
/// </summary>
internal sealed class FunctionsCommand : Command
{
    private const string Table = "distinct_values";

    /// <summary>Names that both have, but that read no column, or mean different things.</summary>
    private static readonly string[] Untimed =
    [
        "current_catalog", "current_database", "current_date", "current_schema", "current_user", "now", "pi",
        "session_user", "user", "version", "<=>", "**", "^", "<<", ">>", "||", "date",
    ];

    private readonly ContestOptions _contest;

    public FunctionsCommand()
        : base("functions", "Times every function that DuckDB also has, on a million distinct values.")
    {
        _contest = new(this, "Parts of the calls to time, such as regexp,md5.");
        SetAction(Run);
    }

    private static IEnumerable<Query> Read(string group, Func<string, string> query) =>
        QueryFile.Text($"Functions/{group}.txt").Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(" => "))
            .Select(spellings => (Calls: Array.ConvertAll(spellings, call => call.TrimEnd('~', ' ')), spellings))
            .Select(line => new Query(line.Calls[0], query(line.Calls[0]), query(line.Calls[^1]))
            {
                Group = group,
                AnswersAgree = !line.spellings[0].EndsWith('~'),
            });

    /// <summary>The functions of a name that both engines know, and that no query calls.</summary>
    private static List<string> Missing(List<Query> queries)
    {
        using var duckDb = new DuckDbEngine(threads: 1, memory: null);
        var calls = string.Join('\n', queries.Select(query => query.ForFrames));
        return [.. duckDb.Run("SELECT DISTINCT function_name FROM duckdb_functions() ORDER BY 1")
            .Select(row => (string)row[0]!).Intersect(FunctionRegistry.Names).Except(Untimed)
            .Where(name =>
                !Regex.IsMatch(calls, $@"(?<![a-z_]){Regex.Escape(name)}(?![a-z_])", RegexOptions.IgnoreCase))];
    }

    private int Run(ParseResult given)
    {
        List<Query> queries =
        [
            .. Read("scalars", call => $"SELECT max(r) FROM (SELECT {call} AS r FROM {Table})"),
            .. Read("aggregates", call => $"SELECT max(r) FROM (SELECT {call} AS r FROM {Table} GROUP BY g)"),
            .. Read("windows", call =>
                $"SELECT max(r) FROM (SELECT {call} OVER (PARTITION BY g ORDER BY j) AS r FROM {Table})"),
        ];
        if (Missing(queries) is [_, ..] missing)
        {
            Console.Error.WriteLine($"The sweep lacks {string.Join(", ", missing)}.");
            return 1;
        }

        return _contest.Run(
            given,
            queries.FindAll(query => _contest.Wants(given, query)),
            EverydayData.Folder(),
            new(Frames: true, DuckDb: true, Only: Table));
    }
}
