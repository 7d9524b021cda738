using static System.FormattableString;

namespace Frames.Bench.Comparison;

/// <summary>A statement, as each engine spells it.</summary>
internal sealed record Query(string Name, string ForFrames, string ForDuckDb)
{
    /// <summary>The group whose geometric mean it counts toward, if any.</summary>
    public string? Group { get; init; }

    /// <summary>False where the engines answer differently by design, as their random numbers do.</summary>
    public bool AnswersAgree { get; init; } = true;

    public string Title => Group is null ? Name : $"{Group}: {Name}";
}

/// <summary>
/// Runs queries on Frames and DuckDB in turn, and prints a table of times, ratios and peak memory. The first pass is
/// reported apart. The later ones are warm, and each query's time is their median.
/// </summary>
internal sealed class Contest(Worker frames, Worker? duckDb)
{
    /// <summary>False if a query failed in Frames, or the answers differ.</summary>
    public bool Run(IReadOnlyList<Query> queries, int warmRuns, FileInfo? chart = null)
    {
        var runs = queries.Select(query =>
            (Query: query, Ours: new List<Measurement>(), Theirs: new List<Measurement>())).ToList();
        for (var pass = 0; pass <= warmRuns; pass++)
        {
            runs.ForEach(run => Repeat(frames, run.Query.ForFrames, run.Ours));
            runs.ForEach(run => Repeat(duckDb, run.Query.ForDuckDb, run.Theirs));
        }

        Console.WriteLine("| Query | Frames ms | DuckDB ms | Ratio | First run ms | Frames MB | DuckDB MB | Answer |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: | --- |");
        var lines = runs.ConvertAll(run => new Line(
            run.Query.Title,
            Warm(run.Ours),
            Warm(run.Theirs),
            run.Ours[0].Milliseconds,
            Peak(run.Ours),
            Peak(run.Theirs),
            Verdict(run.Ours, run.Query.AnswersAgree ? run.Theirs : [])));
        lines.ForEach(Console.WriteLine);

        // A query that either engine failed counts for neither.
        var timed = lines.FindAll(line => line.Ours > 0 && (line.Theirs > 0 || duckDb is null));
        Console.WriteLine(new Line(
            "all",
            timed.Sum(line => line.Ours),
            timed.Sum(line => line.Theirs),
            timed.Sum(line => line.First),
            lines.Max(line => line.OurPeak),
            lines.Max(line => line.TheirPeak),
            $"{lines.Count(line => line.Verdict == "same")} of {lines.Count} same"));
        PrintGroups(queries.Zip(lines, (query, line) => (query.Group, line))
            .Where(each => each.Group is not null && each.line is { Ours: > 0, Theirs: > 0 })
            .ToLookup(each => each.Group!, each => each.line.Ours / each.line.Theirs));
        if (chart is not null)
        {
            Chart.Save(chart.FullName, timed.ConvertAll(line => (line.Name, line.Ours, line.Theirs)));
        }

        return lines.TrueForAll(line => !line.Verdict.StartsWith("WRONG", StringComparison.Ordinal));
    }

    private static void PrintGroups(ILookup<string, double> ratios)
    {
        if (ratios.Count > 0)
        {
            Console.WriteLine("\n| Group | Queries | Geometric mean | Worst |\n| --- | ---: | ---: | ---: |");
            ratios.ToList().ForEach(group => Print(group.Key, [.. group]));
            Print("all", [.. ratios.SelectMany(group => group)]);
        }

        static void Print(string name, double[] some) => Console.WriteLine(
            Invariant($"| {name} | {some.Length} | {Math.Exp(some.Average(Math.Log)):F2} | {some.Max():F2} |"));
    }

    private static void Repeat(Worker? worker, string sql, List<Measurement> runs)
    {
        if (worker is not null && runs is [] or [.., { Error: null }])
        {
            runs.Add(worker.Run(sql));
        }
    }

    private static double Warm(List<Measurement> runs) => runs is [.., { Error: null }]
        ? runs.Skip(runs.Count > 1 ? 1 : 0).Select(run => run.Milliseconds).Order().ElementAt((runs.Count - 1) / 2)
        : 0;

    private static long Peak(List<Measurement> runs) => runs.Select(run => run.PeakBytes).DefaultIfEmpty().Max() >> 20;

    private static string Verdict(List<Measurement> ours, List<Measurement> theirs) =>
        ours[^1].Error is { } error ? $"WRONG: {error}"
        : theirs is [] ? "not compared"
        : theirs[^1].Error is { } theirError ? $"not compared: {theirError.Split('\n')[0]}"
        : ours.Select(run => Answers.Difference(run.Rows, theirs[0].Rows))
            .FirstOrDefault(text => text is not null) is { } difference
            ? $"WRONG: {difference}"
            : "same";

    private sealed record Line(
        string Name, double Ours, double Theirs, double First, long OurPeak, long TheirPeak, string Verdict)
    {
        public override string ToString() =>
            Invariant(
                $"| {Name} | {Ours,7:F1} | {Theirs,7:F1} | {(Theirs > 0 ? Ours / Theirs : 0),5:F2} | {First,6:F0} ")
            + Invariant($"| {OurPeak,4} | {TheirPeak,4} | {Verdict} |");
    }
}
