using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>
/// The 64-bit hashes behind hash tables and partitioning. They are the same in every process and on every processor,
/// and agree with <see cref="Ordering"/>: all NaNs hash alike, as do 0.0 and -0.0, and a decimal of either width.
/// </summary>
/// <remarks>Each loop stays within the rows of its column, for which the hashes were allocated.</remarks>
internal static unsafe class Hashing
{
    private const ulong OfNull = 0x5bd1e9955bd1e995;
    private const ulong Multiplier = 0x9E3779B97F4A7C15;

    /// <summary>
    /// A hash in which every bit depends on every bit of the value. Different values never share one.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public static ulong Of(long value)
    {
        var hash = ((ulong)value ^ ((ulong)value >> 32)) * Multiplier;
        hash = (hash ^ (hash >> 32)) * Multiplier;
        return hash ^ (hash >> 32);
    }

    [MethodImpl(Hot.Inline)]
    public static ulong Of(double value) =>
        Of(BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value + 0.0));

    [MethodImpl(Hot.Inline)]
    public static ulong Of(Int128 value) => Of((long)value) ^ Of((long)(value >> 64) - ((long)value >> 63)) * 3;

    [MethodImpl(Hot.Inline)]
    public static ulong Of(in StringView value) => value.IsInline
        ? Of((long)(value.Head + (BitOperations.RotateLeft(value.Tail * Multiplier, 29) * Multiplier)))
        : XxHash3.HashToUInt64(new((byte*)value.Tail, value.Length));

    public static ulong Of(ReadOnlySpan<byte> bytes) =>
        bytes.Length <= StringView.MaxInline ? Of(StringView.Inline(bytes)) : XxHash3.HashToUInt64(bytes);

    [MethodImpl(Hot.Inline)]
    public static ulong Combine(ulong first, ulong second) =>
        (BitOperations.RotateLeft(first, 27) * Multiplier) ^ second;

    /// <summary>The hash of each row of some columns.</summary>
    public static ulong* OfRows(ReadOnlySpan<ColumnVector> columns, int rows, Arena arena)
    {
        var hashes = columns.IsEmpty ? arena.AllocateZeroed<ulong>(rows) : OfColumn(columns[0], arena);
        for (var i = 1; i < columns.Length; i++)
        {
            CombineAll(hashes, OfColumn(columns[i], arena), rows);
        }

        return hashes;
    }

    /// <summary>Hashes integers a SIMD register at a time. The target may be the source.</summary>
    [MethodImpl(Hot.Loop)]
    public static void OfIntegers(long* values, int count, ulong* hashes)
    {
        var i = 0;
        for (; Vector.IsHardwareAccelerated && i <= count - Vector<ulong>.Count; i += Vector<ulong>.Count)
        {
            var hash = Vector.Load((ulong*)values + i);
            hash = (hash ^ (hash >> 32)) * Multiplier;
            hash = (hash ^ (hash >> 32)) * Multiplier;
            (hash ^ (hash >> 32)).Store(hashes + i);
        }

        for (; i < count; i++)
        {
            hashes[i] = Of(values[i]);
        }
    }

    private static ulong* OfColumn(ColumnVector column, Arena arena)
    {
        var hashes = arena.Allocate<ulong>(column.Length);
        if (column.IsConstant)
        {
            new Span<ulong>(hashes, column.Length).Fill(OfRow(column.Storage, 0));
            return hashes;
        }

        if (!column.IsFlat && column.Storage.Length < column.Length)
        {
            Gather.Values(OfColumn(column.Storage, arena), column.Indices, hashes);
            return hashes;
        }

        column = column.Flatten(arena);
        if (column.Physical.IsInteger())
        {
            OfIntegers(Integers.AsInt64(column, arena), column.Length, hashes);
        }
        else if (column.Physical == PhysicalType.Bytes)
        {
            OfStrings((StringView*)column.Data, column.Length, hashes);
        }
        else
        {
            for (var row = 0; row < column.Length; row++)
            {
                hashes[row] = OfRow(column, row);
            }
        }

        for (var row = 0; column.Validity != null && row < column.Length; row++)
        {
            hashes[row] = Bitmap.Get(column.Validity, row) ? hashes[row] : OfNull;
        }

        return hashes;
    }

    private static ulong OfRow(ColumnVector flat, int row) =>
        !Bitmap.IsValid(flat.Validity, row) ? OfNull : flat.Physical switch
        {
            PhysicalType.Boolean or PhysicalType.Int8 => Of((long)((sbyte*)flat.Data)[row]),
            PhysicalType.Int16 => Of((long)((short*)flat.Data)[row]),
            PhysicalType.Int32 => Of((long)((int*)flat.Data)[row]),
            PhysicalType.Int64 => Of(((long*)flat.Data)[row]),
            PhysicalType.Int128 or PhysicalType.Interval => Of(Unsafe.ReadUnaligned<Int128>(flat.Data + (16L * row))),
            PhysicalType.Float => Of(((float*)flat.Data)[row]),
            PhysicalType.Double => Of(((double*)flat.Data)[row]),
            PhysicalType.Bytes => Of(in ((StringView*)flat.Data)[row]),
            PhysicalType.List => OfRange(flat.Children, ((ListView*)flat.Data)[row]),
            _ => OfRange(flat.Children, new(row, 1)),
        };

    private static ulong OfRange(ColumnVector[] children, ListView range)
    {
        var hash = Of((long)range.Length);
        foreach (var child in children)
        {
            for (var row = range.Offset; row < range.End; row++)
            {
                hash = Combine(hash, OfRow(child, row));
            }
        }

        return hash;
    }

    [MethodImpl(Hot.Loop)]
    private static void OfStrings(StringView* values, int count, ulong* hashes)
    {
        for (var i = 0; i < count; i++)
        {
            hashes[i] = Of(in values[i]);
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void CombineAll(ulong* hashes, ulong* more, int count)
    {
        for (var i = 0; i < count; i++)
        {
            hashes[i] = Combine(hashes[i], more[i]);
        }
    }
}
