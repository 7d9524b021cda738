using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Tables;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Nested;

/// <summary>
/// Compares the elements within each list. The keys are a flat vector with a row for each row of the lists' children:
/// the elements themselves, or what stands for them under a collation. Results name such rows, or are -1 for none.
/// </summary>
/// <remarks>Ranges lie within the children, and so within the keys and whatever is allocated for each key.</remarks>
internal static unsafe class ListSearch
{
    /// <summary>Up to this length, comparing all pairs is quicker than hashing.</summary>
    private const int ShortList = 8;

    /// <summary>The first element of each flat list that equals its row's value. Null equals nothing.</summary>
    [MethodImpl(Hot.Loop)]
    public static Selection Find(ColumnVector lists, ColumnVector keys, ColumnVector values, Arena arena)
    {
        var step = values.IsConstant ? 0 : 1;
        var items = new SlotKeys(keys, arena);
        var wanted = new SlotKeys(values.IsConstant ? values.Storage.Slice(0, 1, arena) : values.Flatten(arena), arena);
        var found = Selection.Allocate(lists.Length, arena);
        for (var row = 0; row < found.Count; row++)
        {
            var range = wanted.IsValid(row * step) ? Elements.RangeOf(lists, row) : default;
            var i = range.Offset;
            while (i < range.End && !(items.IsValid(i) && items.AreEqual(i, wanted, row * step)))
            {
                i++;
            }

            found.Rows[row] = i < range.End ? i : -1;
        }

        return found;
    }

    /// <summary>The first of the least or the greatest elements of each flat list that are not null.</summary>
    [MethodImpl(Hot.Loop)]
    public static Selection Extremes(ColumnVector lists, ColumnVector keys, bool isMax, Arena arena)
    {
        var items = new SlotKeys(keys, arena);
        var found = Selection.Allocate(lists.Length, arena);
        for (var row = 0; row < found.Count; row++)
        {
            var (range, best) = (Elements.RangeOf(lists, row), -1);
            for (var i = range.Offset; i < range.End; i++)
            {
                if (items.IsValid(i)
                    && (best < 0 || (isMax ? items.IsLess(best, items, i) : items.IsLess(i, items, best))))
                {
                    best = i;
                }
            }

            found.Rows[row] = best;
        }

        return found;
    }

    /// <summary>For each element, the first one of its list that equals it. Null equals null.</summary>
    [MethodImpl(Hot.Loop)]
    public static Selection Firsts(Elements elements, ColumnVector keys)
    {
        var (arena, longest) = (elements.Arena, elements.Longest);
        var items = new SlotKeys(keys, arena);
        var firsts = Selection.Allocate(elements.Count, arena);
        var hashes = longest > ShortList ? Hashing.OfRows([keys], keys.Length, arena) : null;
        var table = arena.AllocateZeroed<int>(SlotsFor(longest));
        foreach (var range in elements.Ranges)
        {
            if (range.Length > ShortList)
            {
                HashFirsts(items, hashes, range, table, firsts.Rows);
                continue;
            }

            for (var i = range.Offset; i < range.End; i++)
            {
                var first = range.Offset;
                while (first < i && !AreAlike(items, first, i))
                {
                    first++;
                }

                firsts.Rows[i] = first;
            }
        }

        return firsts;
    }

    /// <summary>A bit for each element that is the first of its value, given the <see cref="Firsts"/>.</summary>
    [MethodImpl(Hot.Loop)]
    public static ulong* AreFirst(Selection firsts, Arena arena)
    {
        var bits = Bitmap.Allocate(firsts.Count, set: false, arena);
        for (var i = 0; i < firsts.Count; i++)
        {
            bits[i >> 6] |= (firsts.Rows[i] == i ? 1UL : 0) << i;
        }

        return bits;
    }

    /// <summary>The lists without repeats.</summary>
    public static ColumnVector Distinct(Elements elements, ColumnVector keys) =>
        elements.Where(AreFirst(Firsts(elements, keys), elements.Arena));

    /// <summary>The elements with each list in order. Those that tie keep the order that they had.</summary>
    public static Selection Sort(Elements elements, ColumnVector[] columns, Seq<SortKey> keys)
    {
        var (parts, order) = (new List<ColumnVector>(), new List<SortKey>());
        foreach (var key in keys)
        {
            Add(columns[key.Column], key);
        }

        return RowSorter.SortWithin(elements.Ranges, new(elements.Count, [.. parts]), [.. order], elements.Arena);

        // A struct sorts by whether it is null and then by its fields, which unlike it have words for a radix sort.
        void Add(ColumnVector column, SortKey key)
        {
            var isStruct = column.Physical == PhysicalType.Struct;
            if (!isStruct || column.Validity != null)
            {
                order.Add(key with { Column = parts.Count });
                parts.Add(isStruct ? NullsOf(column, elements.Arena) : column);
            }

            for (var i = 0; isStruct && i < column.Children.Length; i++)
            {
                Add(column.Field(i, elements.Arena), key with { NullsFirst = key.Ascending });
            }
        }
    }

    private static ColumnVector NullsOf(ColumnVector flat, Arena arena) => new(
        DataTypes.Boolean, PhysicalType.Boolean, flat.Length, arena.AllocateZeroed<bool>(flat.Length), flat.Validity);

    private static long SlotsFor(int length) => 4L << BitOperations.Log2((uint)length);

    [MethodImpl(Hot.Inline)]
    private static bool AreAlike(in SlotKeys items, int left, int right) => items.IsValid(left) && items.IsValid(right)
        ? items.AreEqual(left, items, right)
        : items.IsValid(left) == items.IsValid(right);

    /// <summary>
    /// A slot holds an element's row plus one. Those of earlier lists count as empty, so the table is never cleared,
    /// and at most half of it is full.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    private static void HashFirsts(in SlotKeys items, ulong* hashes, ListView range, int* table, int* firsts)
    {
        var mask = (ulong)SlotsFor(range.Length) - 1;
        for (var i = range.Offset; i < range.End; i++)
        {
            Prefetch.Read(table + (hashes[Math.Min(i + Prefetch.Distance, range.End - 1)] & mask));
            var slot = hashes[i] & mask;
            int other;
            while ((other = table[slot] - 1) >= range.Offset
                && !(hashes[other] == hashes[i] && AreAlike(items, other, i)))
            {
                slot = (slot + 1) & mask;
            }

            firsts[i] = other >= range.Offset ? other : i;
            table[slot] = firsts[i] + 1;
        }
    }
}
