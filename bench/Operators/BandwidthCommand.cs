using System.CommandLine;
using System.Diagnostics;
using System.Numerics;
using Frames.Sql;
using static System.FormattableString;

namespace Frames.Bench.Operators;

/// <summary>
/// Sets the rate at which a query scans a cached table beside the rate at which all cores read memory.
/// </summary>
internal sealed class BandwidthCommand : Command
{
    private const int Rows = 128 << 20;
    private const long Bytes = (long)Rows * sizeof(long);

    public BandwidthCommand()
        : base("bandwidth", "Compares a scan of a cached table with the machine's memory bandwidth.") => SetAction(_ =>
        {
            var (memory, scan) = (ReadMemory(), ScanCachedTable());
            Console.WriteLine(
                Invariant($"Memory {memory:F1} GB/s, cached scan {scan:F1} GB/s, ratio {scan / memory:F2}"));
        });

    private static unsafe double ReadMemory()
    {
        using var arena = new Arena();
        var values = arena.Allocate<long>(Rows);
        new Span<long>(values, Rows).Fill(1);
        var share = Rows / Environment.ProcessorCount;
        return BestRate(() => Parallel.For(0, Environment.ProcessorCount, core =>
        {
            var start = values + ((long)core * share);
            var sums = Vector<long>.Zero;
            for (var i = 0; i <= share - Vector<long>.Count; i += Vector<long>.Count)
            {
                sums += Vector.Load(start + i);
            }

            *start = Vector.Sum(sums);
        }));
    }

    private static double ScanCachedTable()
    {
        using var session = FramesSession.Builder().GetOrCreate();
        session.Sql(Invariant($"CACHE TABLE numbers AS SELECT id FROM range({Rows})"));
        return BestRate(() => session.Sql("SELECT sum(id) FROM numbers").Collect());
    }

    private static double BestRate(Action read) => Enumerable.Range(0, 10).Max(_ =>
    {
        var start = Stopwatch.GetTimestamp();
        read();
        return Bytes / Stopwatch.GetElapsedTime(start).TotalNanoseconds;
    });
}
