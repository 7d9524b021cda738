using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// A fixed set of keys, numbered from zero, in which many threads look up rows. Integer keys are packed into one
/// number where their ranges allow it, and kept in a <see cref="RankedBitmap"/> where they are dense enough.
/// A key with a null in it is in no set, except in columns that are named as null-safe.
/// </summary>
internal sealed unsafe class KeyIndex
{
    private readonly bool[] _nullSafe;
    private readonly KeyPacking? _packing;
    private readonly KeyTable? _table;

    /// <summary>
    /// Indexes flat columns. <paramref name="found"/> has the rows that have a key, and each one's id.
    /// </summary>
    public KeyIndex(
        ColumnVector[] keys, bool[] nullSafe, Arena arena, Arena scratch, out (Selection Rows, Selection Ids) found)
    {
        // A null-safe column without nulls here matches just as a plain one does.
        _nullSafe = [.. nullSafe.Select((isSafe, i) => isSafe && keys[i].MayHaveNulls)];
        _packing = _nullSafe.Contains(true) ? null : KeyPacking.TryCreate(keys, scratch);
        var rows = keys[0].Length;
        var valid = Validity(keys, scratch);
        var present = valid == null ? Selection.Range(0, rows, scratch) : Booleans.Select(valid, rows, scratch);
        if (_packing is not null)
        {
            keys = [_packing.Pack(keys, scratch)];
            DenseKeys = RankedBitmap.TryBuild((long*)keys[0].Data, valid, rows, arena);
        }

        if (DenseKeys is not null)
        {
            found = (present, DenseKeys.Ranks((long*)keys[0].Data, present, scratch));
            return;
        }

        _table = KeyTable.For([.. keys.Select(key => key.Type)], arena);
        _table.Reserve(present.Count);
        found = (present, Selection.Allocate(present.Count, scratch));
        using var step = new Arena();
        for (var start = 0; start < present.Count; start += Batch.TargetRows, step.Reset())
        {
            var part = present.Slice(start, Math.Min(Batch.TargetRows, present.Count - start));
            _table.FindOrAdd(Array.ConvertAll(keys, key => key.Take(part, step)), step).Span.CopyTo(
                found.Ids.Span[start..]);
        }
    }

    /// <summary>The number of distinct keys.</summary>
    public int Count => DenseKeys?.Count ?? _table!.Count;

    /// <summary>The keys themselves, if they are dense integers.</summary>
    public RankedBitmap? DenseKeys { get; }

    /// <summary>The rows whose key is in the set, in order, and if asked the id of each one's key.</summary>
    public (Selection Rows, Selection Ids) Find(ColumnVector[] keys, bool needsIds, Arena scratch)
    {
        var count = keys[0].Length;
        var valid = Validity(keys, scratch);
        if (_packing is not null)
        {
            keys = [_packing.Pack(keys, scratch)];
        }

        if (DenseKeys is null)
        {
            return Found(_table!.Find(keys, scratch), valid, scratch);
        }

        var values = (long*)keys[0].Data;
        var members = Bitmap.Intersect(DenseKeys.Test(values, count, scratch), valid, count, scratch);
        var rows = Booleans.Select(members, count, scratch);
        return (rows, needsIds ? DenseKeys.Ranks(values, rows, scratch) : default);
    }

    [MethodImpl(Hot.Loop)]
    private static (Selection Rows, Selection Ids) Found(Selection ids, ulong* valid, Arena scratch)
    {
        var rows = scratch.Allocate<int>(ids.Count);
        var count = 0;
        for (var row = 0; row < ids.Count; row++)
        {
            var id = ids.Rows[row];
            rows[count] = row;
            ids.Rows[count] = id;
            count += id != KeyTable.Missing & Bitmap.IsValid(valid, row) ? 1 : 0;
        }

        return (new(rows, count), new(ids.Rows, count));
    }

    private ulong* Validity(ColumnVector[] keys, Arena scratch)
    {
        ulong* valid = null;
        for (var i = 0; i < keys.Length; i++)
        {
            valid = _nullSafe[i]
                ? valid
                : Bitmap.Intersect(valid, Booleans.Validity(keys[i], scratch), keys[i].Length, scratch);
        }

        return valid;
    }

    /// <summary>Writes several integer keys as the digits of one number, in bases that their ranges give.</summary>
    private sealed class KeyPacking((long Min, ulong Length)[] ranges)
    {
        public static KeyPacking? TryCreate(ColumnVector[] keys, Arena scratch)
        {
            // The declared type decides, since a wide decimal may be 64-bit on one side of a join only.
            if (!Array.TrueForAll(keys, key => key.Type.Physical.IsInteger()))
            {
                return null;
            }

            if (keys.Length == 1)
            {
                return new([]);
            }

            var ranges =
                Array.ConvertAll(keys, key => Integers.Range(Integers.AsInt64(key, scratch), key.Validity, key.Length));
            return ranges.Aggregate(1.0, (product, range) =>
                product * Math.Max(1, (double)((Int128)range.Max - range.Min + 1))) < 1L << 62
                ? new(Array.ConvertAll(ranges, range =>
                    (range.Min, range.Min > range.Max ? 0 : (ulong)(range.Max - range.Min + 1))))
                : null;
        }

        /// <summary>A row with a key outside its range becomes a negative number, which no packed key is.</summary>
        [MethodImpl(Hot.Loop)]
        public ColumnVector Pack(ColumnVector[] keys, Arena scratch)
        {
            var rows = keys[0].Length;
            var packed = ranges.Length == 0
                ? Integers.AsInt64(keys[0].Flatten(scratch), scratch)
                : scratch.AllocateZeroed<long>(rows);
            for (var i = 0; i < ranges.Length; i++)
            {
                var values = Integers.AsInt64(keys[i].Flatten(scratch), scratch);
                var (min, length) = ranges[i];
                for (var row = 0; row < rows; row++)
                {
                    var digit = (ulong)(values[row] - min);
                    var isOutside = (digit >= length ? -1L : 0) | (packed[row] >> 63);
                    packed[row] = (long)(((ulong)packed[row] * length) + digit) | isOutside;
                }
            }

            return new(DataTypes.Long, PhysicalType.Int64, rows, packed, null);
        }
    }
}
