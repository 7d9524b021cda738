using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// The table for one integer key. While the keys lie close together, a key is its own index into an array of ids.
/// Once they do not, it changes for good to open addressing with the key in the slot.
/// </summary>
internal sealed unsafe class IntegerKeyTable(DataType type, Arena arena) : KeyTable
{
    /// <summary>An array of this many ids still fits the processor's cache, so it pays even if it is sparse.</summary>
    private const long SmallRange = 1 << 21;

    private long* _keys;
    private int _keyCapacity;
    private int _count;
    private int _nullId = Missing;
    private long _rowsSeen;

    // Both forms hold an id plus one, so that zeroed memory is empty.
    private int* _direct;
    private long _directStart;
    private long _directLength;
    private Slot* _slots;
    private int _slotBits;

    public override int Count => _count;

    public override void Reserve(int keys)
    {
        ReserveKeys(keys);
        ReserveSlots(keys);
    }

    public override Selection FindOrAdd(ColumnVector[] keys, Arena scratch)
    {
        var column = keys[0].Flatten(scratch);
        if (column.Validity == null)
        {
            return FindOrAdd(Integers.AsInt64(column, scratch), column.Length, scratch);
        }

        var present = Booleans.Select(column.Validity, column.Length, scratch);
        var presentIds = FindOrAdd(Integers.AsInt64(column.Take(present, scratch), scratch), present.Count, scratch);
        if (_nullId == Missing && present.Count < column.Length)
        {
            _keys[_nullId = _count++] = 0;
        }

        var ids = Selection.Repeat(_nullId, column.Length, scratch);
        for (var i = 0; i < present.Count; i++)
        {
            ids.Rows[present.Rows[i]] = presentIds.Rows[i];
        }

        return ids;
    }

    [MethodImpl(Hot.Loop)]
    public override Selection Find(ColumnVector[] keys, Arena scratch)
    {
        var column = keys[0].Flatten(scratch);
        var values = Integers.AsInt64(column, scratch);
        var ids = Selection.Allocate(column.Length, scratch);
        if (_slots == null)
        {
            for (var row = 0; row < ids.Count; row++)
            {
                var index = (ulong)(values[row] - _directStart);
                ids.Rows[row] = index < (ulong)_directLength ? _direct[index] - 1 : Missing;
            }
        }
        else
        {
            var hashes = Hash(values, ids.Count, scratch);
            for (var row = 0; row < ids.Count; row++)
            {
                Prefetch.Read(_slots + (hashes[row + Prefetch.Distance] >> -_slotBits));
                ids.Rows[row] = Probe(values[row], hashes[row])->IdPlusOne - 1;
            }
        }

        for (var row = 0; column.Validity != null && row < ids.Count; row++)
        {
            ids.Rows[row] = Bitmap.Get(column.Validity, row) ? ids.Rows[row] : _nullId;
        }

        return ids;
    }

    public override ColumnVector[] Keys(int start, int count, Arena target)
    {
        var keys = Integers.FromInt64(type, _keys + start, count, target);
        if (_nullId >= start && _nullId < start + count)
        {
            keys.SetNull(_nullId - start, target);
        }

        return [keys];
    }

    /// <summary>Hashes with room after the last, so that a loop may look ahead.</summary>
    private static ulong* Hash(long* values, int count, Arena scratch)
    {
        var hashes = scratch.Allocate<ulong>(count + Prefetch.Distance);
        Hashing.OfIntegers(values, count, hashes);
        return hashes;
    }

    private Selection FindOrAdd(long* values, int count, Arena scratch)
    {
        _rowsSeen += count;
        ReserveKeys(_count + count);
        var ids = Selection.Allocate(count, scratch);
        if (count == 0)
        {
            return ids;
        }

        if (_slots == null && TryCover(Integers.Range(values, null, count), count))
        {
            AddDirect(values, ids);
        }
        else
        {
            ReserveSlots(_count + count);
            AddHashed(values, Hash(values, count, scratch), ids);
        }

        return ids;
    }

    /// <summary>One more than asked, for the null key.</summary>
    private void ReserveKeys(int keys)
    {
        if (keys >= _keyCapacity)
        {
            _keyCapacity = Math.Max(2 * _keyCapacity, keys + 1);
            _keys = arena.Grow(_keys, _count, _keyCapacity);
        }
    }

    /// <summary>Makes the array of ids cover a range, unless that would leave it too sparse.</summary>
    private bool TryCover((long Min, long Max) range, int rows)
    {
        Int128 oldStart = _directLength == 0 ? range.Min : _directStart;
        var (start, end) =
            (Int128.Min(oldStart, range.Min), Int128.Max(oldStart + _directLength, (Int128)range.Max + 1));
        var needed = end - start;
        if (needed == _directLength)
        {
            return true;
        }

        // A sparse array is a bet that later rows fall inside it. Keys that keep moving on, as sorted ones do, lose it.
        var movesOn = _directLength > 0 && needed - _directLength > 8L * rows;
        var limit = Math.Max(Math.Min(SmallRange, (movesOn ? 8 : 512) * _rowsSeen), 8L * (_count + rows));
        if (needed > limit || long.MaxValue - end < limit || start - long.MinValue < limit)
        {
            return false;
        }

        // Growing by half at least, on the side that ran out, keeps the copying linear.
        var length = (long)Int128.Max(needed, _directLength * 3 / 2);
        var newStart = (long)(start < oldStart ? end - length : start);
        var direct = arena.AllocateZeroed<int>(length);
        new Span<int>(_direct, (int)_directLength)
            .CopyTo(new(direct + (long)(oldStart - newStart), (int)_directLength));
        arena.Free(_direct);
        _direct = direct;
        (_directStart, _directLength) = (newStart, length);
        return true;
    }

    /// <summary>
    /// Has no branch on whether a key is new, which the processor could not predict. The array of ids covers all the
    /// values, and the keys have room for one more for each row.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    private void AddDirect(long* values, Selection ids)
    {
        var direct = _direct - _directStart;
        var keys = _keys;
        var count = _count;
        for (var row = 0; row < ids.Count; row++)
        {
            var key = values[row];
            var idPlusOne = direct[key];
            var isNew = (idPlusOne - 1) >> 31;
            keys[count] = key;
            count -= isNew;
            idPlusOne |= count & isNew;
            direct[key] = idPlusOne;
            ids.Rows[row] = idPlusOne - 1;
        }

        _count = count;
    }

    [MethodImpl(Hot.Loop)]
    private void AddHashed(long* values, ulong* hashes, Selection ids)
    {
        for (var row = 0; row < ids.Count; row++)
        {
            Prefetch.Read(_slots + (hashes[row + Prefetch.Distance] >> -_slotBits));
            var slot = Probe(values[row], hashes[row]);
            if (slot->IdPlusOne == 0)
            {
                _keys[_count++] = values[row];
                *slot = new(values[row], _count);
            }

            ids.Rows[row] = slot->IdPlusOne - 1;
        }
    }

    /// <summary>
    /// The key's slot, or the empty one where it belongs. At most half the slots are full, so there is one.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private Slot* Probe(long key, ulong hash)
    {
        var index = hash >> -_slotBits;
        while (_slots[index].Key != key && _slots[index].IdPlusOne != 0)
        {
            index = (index + 1) & (ulong.MaxValue >> -_slotBits);
        }

        return _slots + index;
    }

    [MethodImpl(Hot.Loop)]
    private void ReserveSlots(int keys)
    {
        if (_slots != null && 2L * keys <= 1L << _slotBits)
        {
            return;
        }

        var old = _slots;
        var oldLength = old == null ? 0 : 1L << _slotBits;
        _slotBits = BitOperations.Log2((uint)keys) + 2;
        _slots = arena.AllocateZeroed<Slot>(1L << _slotBits);

        // A slot is chosen by the hash's top bits, so walking the old slots fills the new ones in order.
        for (var i = 0L; i < oldLength; i++)
        {
            if (old[i].IdPlusOne != 0)
            {
                *Probe(old[i].Key, Hashing.Of(old[i].Key)) = old[i];
            }
        }

        for (var id = 0; old == null && id < _count; id++)
        {
            if (id != _nullId)
            {
                *Probe(_keys[id], Hashing.Of(_keys[id])) = new(_keys[id], id + 1);
            }
        }

        arena.Free(old == null ? _direct : old);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Slot(long Key, int IdPlusOne);
}
