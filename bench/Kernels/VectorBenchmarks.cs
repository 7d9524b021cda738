using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Frames.Columnar.Kernels;

namespace Frames.Bench.Kernels;

/// <summary>Filters, multiplies and hashes a batch of 64-bit values.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public unsafe class VectorBenchmarks : IDisposable
{
    private readonly Arena _data = new();
    private readonly Arena _scratch = new();
    private readonly long[] _results = new long[Batch.TargetRows];
    private readonly ColumnVector _left;
    private readonly ColumnVector _right;

    public VectorBenchmarks() => (_left, _right) = (Column(seed: 1), Column(seed: 2));

    [Benchmark(Baseline = true), BenchmarkCategory("Filter")]
    public int FilterInPlainLoop()
    {
        Span<long> left = _left.Values<long>(), right = _right.Values<long>();
        var count = 0;
        for (var row = 0; row < left.Length; row++)
        {
            _results[count] = row;
            count += left[row] < right[row] ? 1 : 0;
        }

        return count;
    }

    [Benchmark, BenchmarkCategory("Filter")]
    public int Filter()
    {
        _scratch.Reset();
        return Booleans.SelectTrue(Comparisons.Compare(ComparisonKind.Less, _left, _right, _scratch), _scratch).Count;
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Multiply")]
    public void MultiplyInPlainLoop()
    {
        Span<long> left = _left.Values<long>(), right = _right.Values<long>();
        for (var row = 0; row < left.Length; row++)
        {
            _results[row] = checked(left[row] * right[row]);
        }
    }

    [Benchmark, BenchmarkCategory("Multiply")]
    public int Multiply()
    {
        _scratch.Reset();
        var call = new KernelCall([_left, _right], _left.Length, DataTypes.Long, _scratch);
        return Arithmetic.Multiply(call, OnOverflow.Throw).Length;
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Hash")]
    public void HashInPlainLoop()
    {
        var values = _left.Values<long>();
        for (var row = 0; row < values.Length; row++)
        {
            _results[row] = (long)Hashing.Of(values[row]);
        }
    }

    [Benchmark, BenchmarkCategory("Hash")]
    public ulong Hash()
    {
        _scratch.Reset();
        return *Hashing.OfRows([_left], _left.Length, _scratch);
    }

    public void Dispose()
    {
        _data.Dispose();
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private ColumnVector Column(int seed)
    {
        var (column, random) = (ColumnVector.Allocate(DataTypes.Long, Batch.TargetRows, _data), new Random(seed));
        foreach (ref var value in column.Values<long>())
        {
            value = random.Next(1_000_000);
        }

        return column;
    }
}
