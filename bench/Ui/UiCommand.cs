using System.CommandLine;
using Frames.Bench.Api;
using Frames.Bench.Tpch;
using Frames.Sql;
using static System.FormattableString;

namespace Frames.Bench.Ui;

/// <summary>Runs queries in a session that serves the web UI and in one that does not, in turn.</summary>
internal sealed class UiCommand : Command
{
    private readonly Argument<DirectoryInfo> _queries = new("queries") { Description = "A folder of .sql files." };
    private readonly Option<double> _scale =
        new("--scale") { Description = "The scale of generated TPC-H tables.", DefaultValueFactory = _ => 1 };
    private readonly Option<string> _data =
        new("--data") { Description = "A folder of Parquet tables to use in place of TPC-H." };
    private readonly Option<int> _rounds =
        new("--rounds") { Description = "Timed runs of each query in each session.", DefaultValueFactory = _ => 15 };

    public UiCommand()
        : base("ui", "Measures what the web UI adds to the time of queries.")
    {
        Arguments.Add(_queries.AcceptExistingOnly());
        Array.ForEach<Option>([_scale, _data, _rounds], Options.Add);
        SetAction(Run);
    }

    private static FramesSession Start(string data, bool hasUi)
    {
        var session = FramesSession.Builder()
            .Config("spark.ui.enabled", hasUi ? "true" : "false")
            .Config("spark.ui.port", "0")
            .GetOrCreate();
        foreach (var file in Directory.GetFiles(data, "*.parquet"))
        {
            session.Read.Parquet(file).CreateTempView(Path.GetFileNameWithoutExtension(file));
        }

        return session;
    }

    // The UI hears of a query on another thread, and that work counts too.
    private static int Count(FramesSession session, string sql)
    {
        var rows = session.Sql(sql).Collect().Count;
        session.Context.Events.Flush();
        return rows;
    }

    private static void Print(string name, double without, double with) =>
        Console.WriteLine(Invariant($"| {name} | {without:F1} | {with:F1} | {with / without:F3} |"));

    private void Run(ParseResult given)
    {
        var data = given.GetValue(_data) ?? TpchData.Parquet(given.GetValue(_scale));
        using FramesSession plain = Start(data, hasUi: false), watched = Start(data, hasUi: true);
        var (without, with) = (0.0, 0.0);
        Console.WriteLine("| Query | Without the UI, ms | With it, ms | Ratio |\n| --- | ---: | ---: | ---: |");
        var files = given.GetRequiredValue(_queries).GetFiles("*.sql");
        foreach (var file in files.OrderBy(file => file.Name, StringComparer.Ordinal))
        {
            var sql = File.ReadAllText(file.FullName);
            var runs = Timing.Best(given.GetValue(_rounds), () => Count(plain, sql), () => Count(watched, sql));
            Print(Path.GetFileNameWithoutExtension(file.Name), runs[0].Milliseconds, runs[1].Milliseconds);
            (without, with) = (without + runs[0].Milliseconds, with + runs[1].Milliseconds);
        }

        Print("All", without, with);
    }
}
