using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Hashes;

/// <summary>
/// Spark's hashes of values. Each value is hashed with the hash so far as its seed, and nulls are skipped.
/// </summary>
internal abstract class ValueHasher
{
    /// <summary>The 32-bit Murmur3 hash, except that each byte after the last whole word counts as a word.</summary>
    public static ValueHasher Murmur3 { get; } = new Murmur3Hasher();

    public static ValueHasher XxHash { get; } = new XxHasher();

    public abstract long Hash(ReadOnlySpan<byte> bytes, long seed);

    /// <summary>The hash of all the values in a row.</summary>
    public long Hash(Row row, long seed)
    {
        for (var i = 0; i < row.Count; i++)
        {
            seed = Hash(row, i, seed);
        }

        return seed;
    }

    public long Hash(Row row, int argument, long seed)
    {
        var vector = row.Vector(argument);
        return row.IsNull(argument) ? seed : (vector.Type, vector.Type.Physical) switch
        {
            (DecimalType { Precision: > 18 }, _) =>
                Hash(((BigInteger)row.Decimal(argument)).ToByteArray(isBigEndian: true), seed),
            (_, PhysicalType.Int64) => Of(row.Long(argument), seed),
            (_, <= PhysicalType.Int32) => Of((int)row.Long(argument), seed),
            (_, PhysicalType.Float) => Of(Canonical(row.Get<float>(argument)), seed),
            (_, PhysicalType.Double) => Of(Canonical(row.Double(argument)), seed),
            (_, PhysicalType.Bytes) => Hash(row.Bytes(argument), seed),
            (_, PhysicalType.Interval) =>
                Of(
                    row.Get<CalendarInterval>(argument).Months,
                    Of(row.Get<CalendarInterval>(argument).Microseconds, seed)),
            (StructType, _) => Hash(new Row(vector.Storage.Children, vector.StorageRow(row.Index)), seed),
            _ => OfList(vector.Storage.Children, row.Get<ListView>(argument), seed),
        };
    }

    // Values that are equal in SQL must hash alike, so -0.0 becomes 0.0 and every NaN becomes Java's, which has no
    // sign.
    private static T Canonical<T>(T value)
        where T : IFloatingPointIeee754<T> => T.IsNaN(value) ? T.Abs(T.NaN) : value + T.Zero;

    private long Of<T>(T value, long seed)
        where T : unmanaged => Hash(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)), seed);

    private long OfList(ColumnVector[] children, ListView range, long seed)
    {
        for (var i = range.Offset; i < range.End; i++)
        {
            seed = Hash(new Row(children, i), seed);
        }

        return seed;
    }

    private sealed class XxHasher : ValueHasher
    {
        public override long Hash(ReadOnlySpan<byte> bytes, long seed) => (long)XxHash64.HashToUInt64(bytes, seed);
    }

    private sealed class Murmur3Hasher : ValueHasher
    {
        public override long Hash(ReadOnlySpan<byte> bytes, long seed)
        {
            var hash = (uint)seed;
            for (var rest = bytes; !rest.IsEmpty; rest = rest[(rest.Length >= 4 ? 4 : 1)..])
            {
                var word = rest.Length >= 4 ? BinaryPrimitives.ReadUInt32LittleEndian(rest) : (uint)(sbyte)rest[0];
                hash = uint.RotateLeft(hash ^ (uint.RotateLeft(word * 0xCC9E2D51, 15) * 0x1B873593), 13) * 5
                    + 0xE6546B64;
            }

            hash ^= (uint)bytes.Length;
            hash = (hash ^ (hash >> 16)) * 0x85EBCA6B;
            hash = (hash ^ (hash >> 13)) * 0xC2B2AE35;
            return (int)(hash ^ (hash >> 16));
        }
    }
}
