using BenchmarkDotNet.Attributes;
using Frames.Columnar.Kernels;

namespace Frames.Bench.Kernels;

/// <summary>Unpacks a batch of dictionary indices.</summary>
public unsafe class BitUnpackingBenchmarks
{
    private readonly byte[] _packed = new byte[(Batch.TargetRows * sizeof(int)) + NativeBuffer.Padding];
    private readonly int[] _values = new int[Batch.TargetRows];

    [Params(3, 12)]
    public int Width { get; set; }

    [GlobalSetup]
    public void Fill() => new Random(1).NextBytes(_packed);

    [Benchmark(Baseline = true)]
    public void PlainLoop()
    {
        for (int i = 0, bit = 0; i < _values.Length; i++, bit += Width)
        {
            _values[i] = (BitConverter.ToInt32(_packed, bit >> 3) >> (bit & 7)) & ((1 << Width) - 1);
        }
    }

    [Benchmark]
    public void Frames()
    {
        fixed (byte* source = _packed)
        fixed (int* target = _values)
        {
            BitUnpacking.Unpack(source, Width, target, _values.Length);
        }
    }
}
