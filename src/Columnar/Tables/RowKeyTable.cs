using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// The table for keys of any types. It uses open addressing; a slot holds the top half of a hash and an id plus one.
/// A batch first finds a candidate for every row by its hash alone, and then checks all candidates a column at a time.
/// The few rows whose check fails go round again, from the next slot.
/// </summary>
internal sealed unsafe class RowKeyTable(Seq<DataType> types, Arena arena) : KeyTable
{
    private const ulong HashBits = 0xFFFF_FFFF_0000_0000;

    private readonly VectorBuilder[] _keys = [.. types.Select(type => new VectorBuilder(type, arena))];
    private ulong* _slots = arena.AllocateZeroed<ulong>(2);
    private int _slotBits = 1;
    private int _count;

    public override int Count => _count;

    public override Selection FindOrAdd(ColumnVector[] keys, Arena scratch)
    {
        Reserve(_count + keys[0].Length);
        return Lookup(keys, adds: true, scratch);
    }

    public override Selection Find(ColumnVector[] keys, Arena scratch) => Lookup(keys, adds: false, scratch);

    public override ColumnVector[] Keys(int start, int count, Arena target) =>
        Array.ConvertAll(_keys, key => key.Build().Slice(start, count, target));

    private Selection Lookup(ColumnVector[] keys, bool adds, Arena scratch)
    {
        var rows = keys[0].Length;
        var hashes = Hashing.OfRows(keys, rows, scratch);
        var flat = Array.ConvertAll(keys, key => KeyEquality.Canonical(key, scratch));
        var ids = Selection.Allocate(rows, scratch);
        var steps = scratch.AllocateZeroed<int>(rows);
        for (var pending = Selection.Range(0, rows, scratch); pending.Count > 0;)
        {
            var (candidates, added) = Probe(pending, hashes, steps, ids.Rows, adds, scratch);
            var differs = scratch.AllocateZeroed<bool>(candidates.Count + 64);
            for (var i = 0; i < flat.Length; i++)
            {
                if (added.Count > 0)
                {
                    _keys[i].AppendRows(flat[i], added);
                }

                KeyEquality.MarkDifferent(flat[i], candidates, _keys[i].Build(), ids.Rows, differs);
            }

            var marks = new ColumnVector(DataTypes.Boolean, PhysicalType.Boolean, candidates.Count, differs, null);
            pending = candidates.Take(Booleans.SelectTrue(marks, scratch), scratch);
        }

        return ids;
    }

    /// <summary>
    /// Moves each row on to a slot that is empty or has its hash. It remembers the steps taken, for a retry. Indices
    /// are masked to the table, and at most half its slots are full, so the walk ends.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    private (Selection Candidates, Selection Added) Probe(
        Selection pending, ulong* hashes, int* steps, int* ids, bool adds, Arena scratch)
    {
        var candidates = scratch.Allocate<int>(pending.Count);
        var added = scratch.Allocate<int>(pending.Count);
        var (candidateCount, addedCount) = (0, 0);
        var slots = _slots;
        var shift = 64 - _slotBits;
        var mask = ulong.MaxValue >> shift;
        for (var i = 0; i < pending.Count; i++)
        {
            Prefetch.Read(slots + (hashes[pending.Rows[Math.Min(i + Prefetch.Distance, pending.Count - 1)]] >> shift));
            var row = pending.Rows[i];
            var hash = hashes[row] & HashBits;
            var index = (hash >> shift) + (uint)steps[row];
            ulong slot;
            while (((slot = slots[index & mask]) & HashBits) != hash && slot != 0)
            {
                index++;
            }

            if (slot != 0)
            {
                ids[row] = (int)slot - 1;
                steps[row] = (int)(index - (hash >> shift)) + 1;
                candidates[candidateCount++] = row;
            }
            else if (adds)
            {
                ids[row] = _count++;
                slots[index & mask] = hash | (uint)_count;
                added[addedCount++] = row;
            }
            else
            {
                ids[row] = Missing;
            }
        }

        return (new(candidates, candidateCount), new(added, addedCount));
    }

    [MethodImpl(Hot.Loop)]
    public override void Reserve(int keys)
    {
        if (2L * keys <= 1L << _slotBits)
        {
            return;
        }

        var old = _slots;
        var oldLength = 1L << _slotBits;
        _slotBits = BitOperations.Log2((uint)keys) + 2;
        _slots = arena.AllocateZeroed<ulong>(1L << _slotBits);
        for (var i = 0L; i < oldLength; i++)
        {
            if (old[i] != 0)
            {
                var index = old[i] >> -_slotBits;
                while (_slots[index] != 0)
                {
                    index = (index + 1) & (ulong.MaxValue >> -_slotBits);
                }

                _slots[index] = old[i];
            }
        }

        arena.Free(old);
    }
}
