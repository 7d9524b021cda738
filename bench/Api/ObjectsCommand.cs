using System.CommandLine;
using Frames.Bench.Tpch;
using Frames.Sql;
using Parquet.Serialization;
using static System.FormattableString;
using Analysis = Microsoft.Data.Analysis;

namespace Frames.Bench.Api;

/// <summary>
/// Compares a Dataset with the usual .NET ways of reading Parquet into objects, and of grouping objects.
/// </summary>
internal sealed class ObjectsCommand : Command
{
    private readonly Option<int> _rounds =
        new("--rounds") { Description = "Timed runs of each.", DefaultValueFactory = _ => 3 };

    public ObjectsCommand()
        : base("objects", "Reads 5 million Parquet rows into records, and groups 10 million cached rows.")
    {
        Options.Add(_rounds);
        SetAction(given =>
        {
            using var session = FramesSession.Builder().Config("spark.driver.memory", "4g").GetOrCreate();
            Console.WriteLine("| Job | Engine | ms | This / Frames | Answer |\n| --- | --- | ---: | ---: | --- |");
            return Read(session, given.GetValue(_rounds)) & Group(session, given.GetValue(_rounds)) ? 0 : 1;
        });
    }

    private static Dataset<Sale> Sales(FramesSession session, int count) => session.Range(count)
        .SelectExpr(
            "id AS Id",
            "concat('city ', pmod(hash(id), 1000)) AS City",
            "pmod(hash(id, 1), 20) AS Units",
            "pmod(hash(id, 2), 4000) / 4 AS Total")
        .As<Sale>();

    private static bool Read(FramesSession session, int rounds)
    {
        const string Name = "sales.parquet";

        // The peer writes the file, since it reads only columns whose nullability is that of the members.
        var folder = TpchData.Folder("sales", into => ParquetSerializer
            .SerializeAsync(Sales(session, 5_000_000).Collect(), Path.Combine(into, Name)).GetAwaiter().GetResult());
        var path = Path.Combine(folder, Name);
        return Report("Read", ["Frames", "Parquet.Net"], Timing.Best(
            rounds,
            () => Check(session.Read.Parquet(path).As<Sale>().Collect()),
            () => Check(ParquetSerializer.DeserializeAsync<Sale>(path).GetAwaiter().GetResult().Data)))
            & Report("Sum", ["Frames", "Parquet.Net"], Timing.Best(
                rounds,
                () => (double)session.Read.Parquet(path).Where("Units > 9").SelectExpr("sum(Total)").Collect()[0][0]!,
                () => ParallelEnumerable.Range(0, Environment.ProcessorCount)
                    .Sum(share => SumAsync(path, share).GetAwaiter().GetResult())));

        static double Check(IList<Sale> sales) => sales.Count + sales[^1].Total + sales[sales.Count / 2].Units;
    }

    /// <summary>One core's share of a filtered sum, on columns that Parquet.Net decodes.</summary>
    private static async Task<double> SumAsync(string path, int share)
    {
        await using var reader = await Parquet.ParquetReader.CreateAsync(path);
        var (units, totals, sum) = (Array.Empty<int>(), Array.Empty<double>(), 0.0);
        for (var index = share; index < reader.RowGroupCount; index += Environment.ProcessorCount)
        {
            using var group = reader.OpenRowGroupReader(index);
            Array.Resize(ref units, (int)group.RowCount);
            Array.Resize(ref totals, (int)group.RowCount);
            await group.ReadAsync(reader.Schema.FindDataField(nameof(Sale.Units)), units.AsMemory());
            await group.ReadAsync(reader.Schema.FindDataField(nameof(Sale.Total)), totals.AsMemory());
            for (var row = 0; row < units.Length; row++)
            {
                sum += totals[row] * (units[row] > 9 ? 1 : 0);
            }
        }

        return sum;
    }

    private static bool Group(FramesSession session, int rounds)
    {
        var cached = Sales(session, 10_000_000).Cache();
        var objects = cached.Collect();
        var table = new Analysis.DataFrame(
            new Analysis.StringDataFrameColumn("City", objects.Select(sale => sale.City)),
            new Analysis.DoubleDataFrameColumn("Total", objects.Select(sale => sale.Total)));
        return Report("Group", ["Frames", "PLINQ", "Microsoft.Data.Analysis"], Timing.Best(
            rounds,
            () => cached.GroupBy(sale => sale.City).Select(g => g.Sum(sale => sale.Total)).Collect().Max(),
            () => objects.AsParallel().GroupBy(sale => sale.City).Select(g => g.Sum(sale => sale.Total)).ToList().Max(),
            () => (double)table.GroupBy("City").Sum("Total")["Total"].Max()));
    }

    private static bool Report(string job, string[] engines, (double Result, double Milliseconds)[] runs)
    {
        foreach (var (engine, (result, time)) in engines.Zip(runs))
        {
            var verdict = result == runs[0].Result ? "same" : "WRONG";
            Console.WriteLine(
                Invariant($"| {job} | {engine} | {time:F0} | {time / runs[0].Milliseconds:F2} | {verdict} |"));
        }

        return Array.TrueForAll(runs, run => run.Result == runs[0].Result);
    }

    private sealed record Sale
    {
        public long Id { get; init; }

        public string City { get; init; } = "";

        public int Units { get; init; }

        public double Total { get; init; }
    }
}
