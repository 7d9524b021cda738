using System.CommandLine;

namespace Frames.Bench.Comparison;

/// <summary>Which engines hold the tables in memory, and which table they load if not all.</summary>
internal sealed record InMemory(bool Frames = false, bool DuckDb = false, string? Only = null);

/// <summary>The options of the commands that run a <see cref="Contest"/> on a folder of Parquet tables.</summary>
internal sealed class ContestOptions
{
    private readonly Option<string> _only = new("--only");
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
    private readonly Option<bool> _alone = new("--frames-only") { Description = "Do not run DuckDB." };
    private readonly Option<bool> _cpu =
        new("--cpu") { Description = "Measure processor time, which other work on the machine disturbs less." };
    private readonly Option<FileInfo> _chart = new("--chart") { Description = "An SVG file to draw the times in." };

    public ContestOptions(Command command, string only)
    {
        _only.Description = only;
        Array.ForEach<Option>([_only, _runs, _threads, _memory, _conf, _alone, _cpu, _chart], command.Options.Add);
    }

    public string[]? Only(ParseResult given) => given.GetValue(_only)?.Split(',');

    public bool Wants(ParseResult given, Query query) =>
        Only(given)?.Any(part => query.Title.Contains(part, StringComparison.Ordinal)) ?? true;

    /// <summary>Runs the queries, and gives the exit code.</summary>
    public int Run(ParseResult given, List<Query> queries, string data, InMemory? inMemory = null)
    {
        if (queries.Count == 0)
        {
            Console.Error.WriteLine("There are no such queries.");
            return 2;
        }

        inMemory ??= new();
        var setup = new WorkerSetup(
            IsFrames: true, given.GetValue(_threads), given.GetValue(_memory), given.GetValue(_conf) ?? [])
        {
            MeasuresCpu = given.GetValue(_cpu),
        };
        using var frames = new Worker(setup);
        using var duckDb = given.GetValue(_alone) ? null : new Worker(setup with { IsFrames = false });
        foreach (var file in Directory.GetFiles(data, $"{inMemory.Only ?? "*"}.parquet"))
        {
            var (table, path) = (Path.GetFileNameWithoutExtension(file), SqlText.Quote(file));
            frames.Prepare($"CREATE TEMPORARY VIEW {table} USING parquet OPTIONS (path {path})");
            if (inMemory.Frames)
            {
                frames.Prepare($"CACHE TABLE {table}");
            }

            duckDb?.Prepare($"CREATE {(inMemory.DuckDb ? "TABLE" : "VIEW")} {table} AS FROM {path}");
        }

        return new Contest(frames, duckDb).Run(queries, given.GetValue(_runs), given.GetValue(_chart)) ? 0 : 1;
    }
}
