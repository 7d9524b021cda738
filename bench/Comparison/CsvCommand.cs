using System.CommandLine;
using Frames.Bench.Tpch;

namespace Frames.Bench.Comparison;

/// <summary>Compares Frames with DuckDB on a large CSV file, of which neither is told anything but its path.</summary>
internal sealed class CsvCommand : Command
{
    private readonly Option<double> _scale = new("--scale")
    {
        Description = "The TPC-H scale of the lineitem table. At 1, the file has 750 MB.",
        DefaultValueFactory = _ => 1,
    };

    private readonly Option<int> _runs = new("--runs") { Description = "Warm runs.", DefaultValueFactory = _ => 3 };

    public CsvCommand()
        : base("csv", "Aggregates a CSV file and turns it into Parquet, with Frames and DuckDB in turn.")
    {
        Options.Add(_scale);
        Options.Add(_runs);
        SetAction(Run);
    }

    private int Run(ParseResult given)
    {
        var csv = SqlText.Quote(TpchData.LineitemCsv(given.GetValue(_scale)));
        var folder = Directory.CreateTempSubdirectory("frames-bench-").FullName;
        var (ours, theirs) =
            (SqlText.Quote(Path.Combine(folder, "frames")), SqlText.Quote(Path.Combine(folder, "duckdb.parquet")));
        const string Summary =
            "SELECT l_returnflag, l_linestatus, count(*), sum(l_quantity), avg(l_extendedprice), max(l_shipdate)";
        Query Summarize(string name, string forFrames, string forDuckDb) =>
            new(
                name,
                $"{Summary} FROM {forFrames} GROUP BY 1, 2 ORDER BY 1, 2",
                $"{Summary} FROM {forDuckDb} GROUP BY 1, 2 ORDER BY 1, 2");

        var setup = new WorkerSetup(
            IsFrames: true,
            Environment.ProcessorCount,
            Memory: null,
            Conf: [$"spark.sql.warehouse.dir={folder}/warehouse"]);
        using var frames = new Worker(setup);
        using var duckDb = new Worker(setup with { IsFrames = false });
        frames.Prepare($"CREATE TABLE converted USING parquet LOCATION {ours} AS SELECT * FROM {csv} LIMIT 0");
        var agree = new Contest(frames, duckDb).Run(
            [
                Summarize("aggregate", csv, csv),
                new(
                    "to Parquet",
                    $"INSERT OVERWRITE converted SELECT * FROM {csv}",
                    $"COPY (FROM {csv}) TO {theirs}"),
                Summarize("read back", ours, theirs),
            ],
            given.GetValue(_runs));
        Directory.Delete(folder, recursive: true);
        return agree ? 0 : 1;
    }
}
