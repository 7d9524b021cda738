using Frames.Bench.Comparison;
using static System.FormattableString;

namespace Frames.Bench.Tpch;

/// <summary>The benchmarks' input files. Each set is made once, and then kept in the temporary folder.</summary>
internal static class TpchData
{
    public static string Root { get; } = Path.Combine(Path.GetTempPath(), "frames-bench");

    /// <summary>The tables as Parquet files that Frames wrote.</summary>
    public static string Parquet(double scale) =>
        Folder(Invariant($"tpch-{scale}"), folder => new TpchGenerator(scale, folder).Write());

    /// <summary>The same tables as DuckDB writes them by default.</summary>
    public static string RewrittenByDuckDb(double scale) => Folder(Invariant($"tpch-{scale}-duckdb"), folder =>
        Array.ForEach(Directory.GetFiles(Parquet(scale)), file =>
            Copy(file, Path.Combine(folder, Path.GetFileName(file)))));

    /// <summary>The largest table as a CSV file with a header.</summary>
    public static string LineitemCsv(double scale) => Path.Combine(
        Folder(Invariant($"tpch-{scale}-csv"), folder =>
            Copy(Path.Combine(Parquet(scale), "lineitem.parquet"), Path.Combine(folder, "lineitem.csv"))),
        "lineitem.csv");

    /// <summary>A folder that <paramref name="fill"/> has completely filled, now or in an earlier run.</summary>
    public static string Folder(string name, Action<string> fill)
    {
        var folder = Path.Combine(Root, name);
        if (!Directory.Exists(folder))
        {
            Console.Error.WriteLine($"Writing {folder}");
            var partial = Directory.CreateDirectory($"{folder}.{Environment.ProcessId}").FullName;
            fill(partial);
            Directory.Move(partial, folder);
        }

        return folder;
    }

    private static void Copy(string from, string to)
    {
        using var duckDb = new DuckDbEngine(Environment.ProcessorCount, memory: null);
        duckDb.Run($"COPY (FROM {SqlText.Quote(from)}) TO {SqlText.Quote(to)}");
    }
}
