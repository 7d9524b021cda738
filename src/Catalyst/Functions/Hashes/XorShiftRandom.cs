using System.Buffers.Binary;

namespace Frames.Catalyst.Functions.Hashes;

/// <summary>The generator behind Spark's <c>rand</c>, so that a seed gives the same numbers here.</summary>
internal sealed class XorShiftRandom
{
    private long _state;
    private double? _spareGaussian;

    public XorShiftRandom(long seed)
    {
        Span<byte> bytes = stackalloc byte[8];
        BinaryPrimitives.WriteInt64BigEndian(bytes, seed);
        var low = ValueHasher.Murmur3.Hash(bytes, 0x3C074A61);
        _state = ValueHasher.Murmur3.Hash(bytes, low) << 32 | (uint)low;
    }

    /// <summary>So many random bits, up to 32.</summary>
    public int Next(int bits)
    {
        _state ^= _state << 21;
        _state ^= _state >>> 35;
        _state ^= _state << 4;
        return (int)(_state & ((1L << bits) - 1));
    }

    public double NextDouble() => (((long)Next(26) << 27) + Next(27)) / (double)(1L << 53);

    /// <summary>A standard normal value, by the polar method, which makes two at a time.</summary>
    public double NextGaussian()
    {
        if (_spareGaussian is { } spare)
        {
            _spareGaussian = null;
            return spare;
        }

        double x, y, square;
        do
        {
            (x, y) = (2 * NextDouble() - 1, 2 * NextDouble() - 1);
            square = x * x + y * y;
        }
        while (square is >= 1 or 0);
        var factor = Math.Sqrt(-2 * Math.Log(square) / square);
        _spareGaussian = y * factor;
        return x * factor;
    }
}
