using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using Frames.Bench.Tpch;
using Frames.Formats.Parquet.Compression;

namespace Frames.Bench.Kernels;

/// <summary>Decompresses a megabyte of what Parquet's pages typically hold.</summary>
public unsafe class SnappyBenchmarks
{
    private const int Length = 1 << 20;

    private readonly byte[] _plain = new byte[Length + NativeBuffer.Padding];
    private byte[] _packed = [];

    [Params("text", "prices", "sorted keys")]
    public string Data { get; set; } = "";

    private int PackedLength => _packed.Length - NativeBuffer.Padding;

    [GlobalSetup]
    public void Compress()
    {
        var (random, words, key) = (new Random(1), new TpchWords(), 0L);
        var numbers = Enumerable.Range(0, Length / sizeof(long))
            .Select(_ => Data == "prices" ? random.Next(10_000_000) : key += random.Next(4) / 3).ToArray();
        var plain = Data == "text" ? words.Comment(random, Length, Length) : MemoryMarshal.AsBytes(numbers.AsSpan());
        _packed = [.. Snappier.Snappy.CompressToArray(plain), .. new byte[NativeBuffer.Padding]];
    }

    [Benchmark(Baseline = true)]
    public int Library() => Snappier.Snappy.Decompress(_packed.AsSpan(0, PackedLength), _plain);

    [Benchmark]
    public bool Frames()
    {
        fixed (byte* source = _packed, target = _plain)
        {
            return SnappyDecoder.TryDecode(source, PackedLength, target, Length);
        }
    }
}
