using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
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

    /// <summary>The hash of each row of a call's arguments, computed a column at a time.</summary>
    public unsafe ColumnVector HashRows(KernelCall call, long seed)
    {
        var hashes = call.Arena.Allocate<long>(call.RowCount);
        var rows = new Span<long>(hashes, call.RowCount);
        rows.Fill(seed);
        for (var i = 0; i < call.Arguments.Length; i++)
        {
            AddColumn(call.Arguments, i, rows);
        }

        return Integers.FromInt64(call.ResultType, hashes, call.RowCount, call.Arena);
    }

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
        return row.IsNull(argument) ? seed : vector.Physical switch
        {
            PhysicalType.Int64 or PhysicalType.Int128 when vector.Type is DecimalType { Precision: > 18 } =>
                OfWideDecimal(row.Decimal(argument), seed),
            PhysicalType.Int64 => Of(row.Long(argument), seed),
            <= PhysicalType.Int32 => Of((int)row.Long(argument), seed),
            PhysicalType.Float => Of(Canonical(row.Get<float>(argument)), seed),
            PhysicalType.Double => Of(Canonical(row.Double(argument)), seed),
            PhysicalType.Bytes => Hash(row.Bytes(argument), seed),
            PhysicalType.Interval =>
                Of(
                    row.Get<CalendarInterval>(argument).Months,
                    Of(row.Get<CalendarInterval>(argument).Microseconds, seed)),
            PhysicalType.Struct => Hash(new Row(vector.Storage.Children, vector.StorageRow(row.Index)), seed),
            _ => OfList(vector.Storage.Children, row.Get<ListView>(argument), seed),
        };
    }

    // Values that are equal in SQL must hash alike, so -0.0 becomes 0.0 and every NaN becomes Java's, which has no
    // sign.
    private static T Canonical<T>(T value)
        where T : IFloatingPointIeee754<T> => T.IsNaN(value) ? T.Abs(T.NaN) : value + T.Zero;

    [MethodImpl(Hot.Loop)]
    private void AddColumn(ColumnVector[] columns, int column, Span<long> hashes)
    {
        var values = columns[column];
        var usual = values.MayHaveNulls || values.Type is DecimalType ? PhysicalType.Struct : values.Physical;
        for (var row = 0; row < hashes.Length; row++)
        {
            hashes[row] = usual switch
            {
                PhysicalType.Bytes => Hash(values.Get<StringView>(row).Span, hashes[row]),
                PhysicalType.Int32 => Of(values.Get<int>(row), hashes[row]),
                PhysicalType.Int64 => Of(values.Get<long>(row), hashes[row]),
                _ => Hash(new(columns, row), column, hashes[row]),
            };
        }
    }

    private long Of<T>(T value, long seed)
        where T : unmanaged => Hash(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)), seed);

    // Java gives the fewest bytes that hold the number and its sign.
    private long OfWideDecimal(Int128 unscaled, long seed)
    {
        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteInt128BigEndian(bytes, unscaled);
        return Hash(bytes[(((int)Int128.LeadingZeroCount(unscaled ^ (unscaled >> 127)) - 1) / 8)..], seed);
    }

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
        [MethodImpl(Hot.Loop)]
        public override long Hash(ReadOnlySpan<byte> bytes, long seed)
        {
            var hash = (uint)seed;
            foreach (var word in MemoryMarshal.Cast<byte, uint>(bytes))
            {
                hash = Mix(hash, word);
            }

            foreach (var last in bytes[(bytes.Length & ~3)..])
            {
                hash = Mix(hash, (uint)(sbyte)last);
            }

            hash ^= (uint)bytes.Length;
            hash = (hash ^ (hash >> 16)) * 0x85EBCA6B;
            hash = (hash ^ (hash >> 13)) * 0xC2B2AE35;
            return (int)(hash ^ (hash >> 16));
        }

        [MethodImpl(Hot.Inline)]
        private static uint Mix(uint hash, uint word) =>
            uint.RotateLeft(hash ^ (uint.RotateLeft(word * 0xCC9E2D51, 15) * 0x1B873593), 13) * 5 + 0xE6546B64;
    }
}
