using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Sorting;

/// <summary>
/// Sorts rows without comparing them. Each key column is read as a series of 64-bit words that order as its values do.
/// The rows are radix-sorted by the first word, and only runs that tie are sorted by the next word or column.
/// </summary>
internal sealed unsafe class RowSorter
{
    /// <summary>
    /// A word holds seven bytes of a string, and in its last byte how many there are, or 8 if more follow.
    /// </summary>
    private const int BytesPerWord = 7;

    private readonly Seq<SortKey> _keys;
    private readonly ColumnVector[] _columns;
    private readonly SortEntry* _entries;
    private readonly SortEntry* _spare;

    /// <summary>
    /// Runs that still tie. A stack of our own, since long strings and many keys would exhaust the thread's.
    /// </summary>
    private readonly Stack<Run> _ties = new();

    private RowSorter(Batch batch, Seq<SortKey> keys, Arena scratch)
    {
        _keys = keys;
        _columns = [.. keys.Select(key => batch[key.Column].Flatten(scratch))];
        _entries = scratch.Allocate<SortEntry>(batch.RowCount);
        _spare = scratch.Allocate<SortEntry>(batch.RowCount);
    }

    /// <summary>The working memory for each row, which callers reserve.</summary>
    public static int BytesPerRow => (2 * sizeof(SortEntry)) + sizeof(int);

    public static Selection Sort(Batch batch, Seq<SortKey> keys, Arena arena) =>
        SortWithin([new(0, batch.RowCount)], batch, keys, arena);

    /// <summary>Sorts each of some ranges of the rows by itself.</summary>
    [MethodImpl(Hot.Loop)]
    public static Selection SortWithin(ReadOnlySpan<ListView> ranges, Batch batch, Seq<SortKey> keys, Arena arena)
    {
        using var scratch = new Arena();
        var sorter = new RowSorter(batch, keys, scratch);
        for (var row = 0; row < batch.RowCount; row++)
        {
            sorter._entries[row].Row = row;
        }

        foreach (var range in ranges)
        {
            sorter.Defer(range.Offset, range.Length, key: 0, word: 0);
            while (sorter._ties.TryPop(out var run))
            {
                sorter.Refine(run);
            }
        }

        var order = Selection.Allocate(batch.RowCount, arena);
        for (var i = 0; i < order.Count; i++)
        {
            order.Rows[i] = sorter._entries[i].Row;
        }

        return order;
    }

    /// <summary>Whether <see cref="FirstWords"/> means the same for all vectors of a type.</summary>
    public static bool HasWords(DataType type) =>
        type.Physical is not (PhysicalType.Int128 or PhysicalType.Interval) && !type.Physical.IsNested();

    /// <summary>
    /// A number for each row that never falls where the rows rise. Only strings may differ and have the same. That of a
    /// null means nothing.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public static SortEntry* FirstWords(ColumnVector column, bool ascending, Arena arena)
    {
        var entries = arena.Allocate<SortEntry>(column.Length);
        for (var row = 0; row < column.Length; row++)
        {
            entries[row].Row = row;
        }

        ReadWords(column.Flatten(arena), 0, ascending ? 0 : ulong.MaxValue, entries, column.Length);
        return entries;
    }

    [MethodImpl(Hot.Loop)]
    private static void ReadIntegers<T>(T* values, int stride, ulong flip, SortEntry* entries, int count)
        where T : unmanaged, IBinaryInteger<T>
    {
        for (var i = 0; i < count; i++)
        {
            entries[i].Key = ulong.CreateTruncating(values[(long)entries[i].Row * stride]) ^ flip;
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void ReadFloats<T>(T* values, ulong flip, SortEntry* entries, int count)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (var i = 0; i < count; i++)
        {
            var value = double.CreateTruncating(values[entries[i].Row]) + 0.0;
            var bits = double.IsNaN(value) ? long.MaxValue : BitConverter.DoubleToInt64Bits(value);
            entries[i].Key = (ulong)(bits ^ ((bits >> 63) >>> 1)) ^ flip;
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void ReadStrings(StringView* values, int word, ulong flip, SortEntry* entries, int count)
    {
        var offset = word * BytesPerWord;
        for (var i = 0; i < count; i++)
        {
            // Eight bytes are read whatever is left; both views and string buffers are padded.
            var view = values + entries[i].Row;
            var bytes = (view->IsInline ? (byte*)view + 4 : (byte*)view->Tail) + offset;
            var left = Math.Min(view->Length - offset, BytesPerWord + 1);
            var kept = ~(ulong.MaxValue >> (8 * Math.Min(left, BytesPerWord)));
            entries[i].Key = ((BinaryPrimitives.ReverseEndianness(*(ulong*)bytes) & kept) | (uint)left) ^ flip;
        }
    }

    private void Defer(int start, int count, int key, int word)
    {
        if (count > 1 && key < _keys.Count)
        {
            _ties.Push(new(start, count, key, word));
        }
    }

    [MethodImpl(Hot.Loop)]
    private void Refine(Run run)
    {
        var column = _columns[run.Key];
        var (start, count) = run.Word == 0 && column.Validity != null ? SetNullsAside(run) : (run.Start, run.Count);
        var entries = _entries + start;
        var flip = _keys[run.Key].Ascending ? 0 : ulong.MaxValue;
        if (column.Physical is PhysicalType.Interval || column.Physical.IsNested())
        {
            ReadRanks(column, flip, entries, count);
        }
        else
        {
            ReadWords(column, run.Word, flip, entries, count);
        }

        RadixSort.Sort(entries, _spare, count);

        var isText = column.Physical == PhysicalType.Bytes;
        var hasSecondWord = column.Physical == PhysicalType.Int128 && run.Word == 0;
        if (!isText && !hasSecondWord && run.Key == _keys.Count - 1)
        {
            return;
        }

        for (int first = 0, end = 1; first < count; first = end++)
        {
            while (end < count && entries[end].Key == entries[first].Key)
            {
                end++;
            }

            var goesOn = hasSecondWord || (isText && (byte)(entries[first].Key ^ flip) > BytesPerWord);
            Defer(start + first, end - first, goesOn ? run.Key : run.Key + 1, goesOn ? run.Word + 1 : 0);
        }
    }

    /// <summary>
    /// Moves a run's nulls to their end of it, as a run of their own, and returns the range of the rest.
    /// </summary>
    private (int Start, int Count) SetNullsAside(Run run)
    {
        var validity = _columns[run.Key].Validity;
        var nullsFirst = _keys[run.Key].NullsFirst;
        var entries = _entries + run.Start;
        var (front, back) = (0, 0);
        for (var i = 0; i < run.Count; i++)
        {
            *(Bitmap.Get(validity, entries[i].Row) != nullsFirst ? entries + front++ : _spare + back++) = entries[i];
        }

        new Span<SortEntry>(_spare, back).CopyTo(new(entries + front, back));
        Defer(nullsFirst ? run.Start : run.Start + front, nullsFirst ? front : back, run.Key + 1, 0);
        return nullsFirst ? (run.Start + front, back) : (run.Start, front);
    }

    private static void ReadWords(ColumnVector column, int word, ulong flip, SortEntry* entries, int count)
    {
        var signed = flip ^ (1UL << 63);
        switch (column.Physical)
        {
            case PhysicalType.Boolean or PhysicalType.Int8:
                ReadIntegers((sbyte*)column.Data, 1, signed, entries, count);
                break;
            case PhysicalType.Int16:
                ReadIntegers((short*)column.Data, 1, signed, entries, count);
                break;
            case PhysicalType.Int32:
                ReadIntegers((int*)column.Data, 1, signed, entries, count);
                break;
            case PhysicalType.Int64:
                ReadIntegers((long*)column.Data, 1, signed, entries, count);
                break;
            case PhysicalType.Int128:
                ReadIntegers((long*)column.Data + 1 - word, 2, word == 0 ? signed : flip, entries, count);
                break;
            case PhysicalType.Float:
                ReadFloats((float*)column.Data, signed, entries, count);
                break;
            case PhysicalType.Double:
                ReadFloats((double*)column.Data, signed, entries, count);
                break;
            case PhysicalType.Bytes:
                ReadStrings((StringView*)column.Data, word, flip, entries, count);
                break;
        }
    }

    /// <summary>Nested values have no words, so they are compared, and each one's rank serves as its word.</summary>
    private void ReadRanks(ColumnVector column, ulong flip, SortEntry* entries, int count)
    {
        for (var i = 0; i < count; i++)
        {
            _spare[i] = new((ulong)i, entries[i].Row);
        }

        new Span<SortEntry>(_spare, count).Sort((a, b) => Ordering.Compare(column, a.Row, column, b.Row));
        var rank = 0UL;
        for (var i = 0; i < count; i++)
        {
            rank += i > 0 && Ordering.Compare(column, _spare[i - 1].Row, column, _spare[i].Row) != 0 ? 1UL : 0;
            entries[_spare[i].Key].Key = rank ^ flip;
        }
    }

    private readonly record struct Run(int Start, int Count, int Key, int Word);
}
