using BenchmarkDotNet.Attributes;
using CsvHelper;
using Frames.Bench.Tpch;
using Frames.Columnar.Csv;

namespace Frames.Bench.Kernels;

/// <summary>Cuts 7 MB of CSV into records, and looks at two fields of each.</summary>
public class CsvBenchmarks
{
    private readonly byte[] _text = File.ReadAllBytes(TpchData.LineitemCsv(scale: 0.01));

    [Benchmark(Baseline = true)]
    public long Library()
    {
        using var records =
            CsvReader.Create(new MemoryStream(_text), new CsvReaderOptions { Separator = ',', HasHeader = false });
        long bytes = 0;
        while (records.Read())
        {
            bytes += records.GetSpan(4).Length + records.GetSpan(10).Length;
        }

        return bytes;
    }

    [Benchmark]
    public unsafe long Frames()
    {
        using var records =
            new RecordReader(new MemoryStream(_text), new RecordSyntax([(byte)','], (byte)'"'), 0, long.MaxValue);
        long bytes = 0;
        while (records.Read())
        {
            for (var record = 0; record < records.Count; record++)
            {
                records.Field(record, 4, out var first);
                records.Field(record, 10, out var second);
                bytes += first + second;
            }
        }

        return bytes;
    }
}
