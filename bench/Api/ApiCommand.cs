using System.CommandLine;
using Frames.Bench.Tpch;
using Frames.Sql;
using static System.FormattableString;

namespace Frames.Bench.Api;

/// <summary>
/// Checks that TPC-H in the DataFrame API and in LINQ gives the answers of SQL, and compares their times.
/// </summary>
internal sealed class ApiCommand : Command
{
    private readonly Option<string> _queries =
        new("--queries") { Description = "The folder of q01.sql to q22.sql.", Required = true };
    private readonly Option<string> _data =
        new("--data") { Description = "A folder of Parquet tables to use in place of generated ones." };
    private readonly Option<double> _scale =
        new("--scale") { Description = "The scale of generated tables.", DefaultValueFactory = _ => 1 };
    private readonly Option<int> _rounds = new("--rounds")
    {
        Description = "Timed runs of each. With 0, only answers are checked.",
        DefaultValueFactory = _ => 5,
    };
    private readonly Option<bool> _linqOnly = new("--linq-only") { Description = "Leave out the DataFrame queries." };

    public ApiCommand()
        : base("api", "Runs TPC-H as SQL, with the DataFrame API and in LINQ.")
    {
        Array.ForEach<Option>([_queries, _data, _scale, _rounds, _linqOnly], Options.Add);
        SetAction(Run);
    }

    /// <summary>
    /// LINQ keeps more digits of a quotient than SQL does, so numbers may differ by SQL's last place.
    /// </summary>
    private static bool Same(object? sql, object? other) => (sql, other) switch
    {
        (decimal rounded, decimal exact) => Math.Round(exact, rounded.Scale, MidpointRounding.AwayFromZero) == rounded,
        (long count, int small) => count == small,
        _ => Equals(sql, other),
    };

    private static bool Same(List<Row> sql, List<Row> other) =>
        sql.Count == other.Count && sql.Zip(other)
            .All(rows => rows.First.Count == rows.Second.Count && rows.First.Zip(rows.Second, Same).All(same => same));

    private int Run(ParseResult given)
    {
        using var session = FramesSession.Builder().GetOrCreate();
        foreach (var file in Directory.GetFiles(
            given.GetValue(_data) ?? TpchData.Parquet(given.GetValue(_scale)), "*.parquet"))
        {
            session.Read.Parquet(file).CreateTempView(Path.GetFileNameWithoutExtension(file));
        }

        var frames = new TpchFrames(session).Queries.Select((query, i) => ("DataFrame", i + 1, query));
        var linq = new TpchLinq(session).Queries.Select(query => ("LINQ", query.Key, query.Value));
        var (rounds, wrong) = (given.GetValue(_rounds), 0);
        Console.WriteLine("| API | Query | Answer | SQL ms | API / SQL |\n| --- | ---: | --- | ---: | ---: |");
        foreach (var (api, number, query) in given.GetValue(_linqOnly) ? linq : frames.Concat(linq))
        {
            var sql = File.ReadAllText(Path.Combine(given.GetValue(_queries)!, Invariant($"q{number:00}.sql")));
            var runs = Timing.Best(rounds, () => session.Sql(sql).Collect(), () => query().Collect());
            var isSame = Same(runs[0].Result, runs[1].Result);
            var times = rounds == 0
                ? " | "
                : Invariant($"{runs[0].Milliseconds:F0} | {runs[1].Milliseconds / runs[0].Milliseconds:F2}");
            Console.WriteLine($"| {api} | {number} | {(isSame ? "same" : "WRONG")} | {times} |");
            wrong += isSame ? 0 : 1;
        }

        return Math.Sign(wrong);
    }
}
