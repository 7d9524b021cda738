using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Nested;

/// <summary>
/// The elements of a vector of arrays or maps, one after another, so that a kernel or a lambda can run over them all.
/// Lists that lie end to end already are used as they are, and strings and inner lists are never copied.
/// </summary>
/// <remarks>The ranges cover the children exactly, so a loop over either stays within the other.</remarks>
internal sealed unsafe class Elements
{
    private Selection _owners;

    public Elements(ColumnVector lists, Arena arena) => (Lists, Arena) = (Pack(lists.Flatten(arena), arena), arena);

    /// <summary>A flat vector whose children hold its elements and nothing else. A null list is empty.</summary>
    public ColumnVector Lists { get; }

    public Arena Arena { get; }

    /// <summary>The elements of arrays, or the keys of maps.</summary>
    public ColumnVector Items => Lists.Children[0];

    public int Count => Items.Length;

    public Span<ListView> Ranges => Lists.Values<ListView>();

    /// <summary>The length of the longest list.</summary>
    public int Longest
    {
        [MethodImpl(Hot.Loop)]
        get
        {
            var longest = 0;
            foreach (var range in Ranges)
            {
                longest = Math.Max(longest, range.Length);
            }

            return longest;
        }
    }

    /// <summary>The row that each element belongs to.</summary>
    public Selection Owners => _owners.Rows != null ? _owners : _owners = Number(Ranges, Count, byRow: true, Arena);

    /// <summary>
    /// Flat lists whose children are not much longer than their ranges, which may still overlap. It serves kernels
    /// that prepare all of a child, and then only read the ranges.
    /// </summary>
    public static ColumnVector Trim(ColumnVector lists, Arena arena)
    {
        lists = lists.Flatten(arena);
        return lists.Children[0].Length <= 2 * CountIn(lists) ? lists : Pack(lists, arena);
    }

    /// <summary>The number of elements in flat lists that are not null.</summary>
    public static long CountIn(ColumnVector lists) => CountIn(lists, new(0, lists.Length));

    /// <summary>The same, for some rows.</summary>
    [MethodImpl(Hot.Loop)]
    public static long CountIn(ColumnVector lists, ListView rows)
    {
        var count = 0L;
        for (var row = rows.Offset; row < rows.End; row++)
        {
            count += RangeOf(lists, row).Length;
        }

        return count;
    }

    /// <summary>The range of a row of flat lists, which is empty for a null.</summary>
    [MethodImpl(Hot.Inline)]
    public static ListView RangeOf(ColumnVector lists, int row) =>
        Bitmap.IsValid(lists.Validity, row) ? ((ListView*)lists.Data)[row] : default;

    /// <summary>Each element's index within its list.</summary>
    public ColumnVector Indices() =>
        new(DataTypes.Integer, PhysicalType.Int32, Count, Number(Ranges, Count, byRow: false, Arena).Rows, null);

    /// <summary>The same lists over other children, which have a row for each element.</summary>
    public ColumnVector With(DataType type, params ColumnVector[] children) =>
        new(type, PhysicalType.List, Lists.Length, Lists.Data, Lists.Validity, children);

    /// <summary>A flat vector with a row for each list, made null where the list is empty.</summary>
    [MethodImpl(Hot.Loop)]
    public ColumnVector NullIfEmpty(ColumnVector results)
    {
        var valid = Bitmap.Allocate(Lists.Length, set: false, Arena);
        for (var row = 0; row < Lists.Length; row++)
        {
            valid[row >> 6] |= (Ranges[row].Length > 0 ? 1UL : 0) << row;
        }

        return results.WithValidity(Bitmap.Intersect(results.Validity, valid, Lists.Length, Arena));
    }

    /// <summary>The same lists with the element of each of the given places in turn.</summary>
    public ColumnVector Reordered(Selection order) =>
        With(Lists.Type, Array.ConvertAll(Lists.Children, child => child.Take(order, Arena)));

    /// <summary>The lists with only the elements whose bits are set.</summary>
    [MethodImpl(Hot.Loop)]
    public ColumnVector Where(ulong* keep)
    {
        if (Bitmap.CountSet(keep, Count) == Count)
        {
            return Lists;
        }

        var kept = new ListPicker(Lists.Length, Count, Arena);
        foreach (var range in Ranges)
        {
            for (var i = range.Offset; i < range.End; i++)
            {
                kept.AddIf(Bitmap.Get(keep, i), i);
            }

            kept.EndRow();
        }

        return kept.Build(Lists.Type, Lists.Validity, Lists.Children);
    }

    public ColumnVector WithoutNulls() => Items.MayHaveNulls ? Where(Items.Validity) : Lists;

    /// <summary>SQL's OR of a condition over each row's elements, or its AND if the decisive value is false.</summary>
    [MethodImpl(Hot.Loop)]
    public ColumnVector Decide(ColumnVector condition, bool decisive)
    {
        condition = condition.Flatten(Arena);
        var result = ColumnVector.Allocate(DataTypes.Boolean, Lists.Length, Arena);
        var values = (bool*)condition.Data;
        for (var row = 0; row < result.Length; row++)
        {
            var (range, isDecided, sawNull) = (((ListView*)Lists.Data)[row], false, false);
            for (var i = range.Offset; i < range.End; i++)
            {
                var isValid = Bitmap.IsValid(condition.Validity, i);
                isDecided |= isValid & (values[i] == decisive);
                sawNull |= !isValid;
            }

            ((bool*)result.Data)[row] = isDecided == decisive;
            if ((sawNull && !isDecided) || !Bitmap.IsValid(Lists.Validity, row))
            {
                result.SetNull(row, Arena);
            }
        }

        return result;
    }

    [MethodImpl(Hot.Loop)]
    private static Selection Number(Span<ListView> ranges, int count, bool byRow, Arena arena)
    {
        var numbers = new ListPicker(0, count, arena);
        for (var row = 0; row < ranges.Length; row++)
        {
            numbers.AddSeries(byRow ? row : 0, byRow ? 0 : 1, ranges[row].Length);
        }

        return numbers.Picked;
    }

    [MethodImpl(Hot.Loop)]
    private static ColumnVector Pack(ColumnVector lists, Arena arena)
    {
        var ranges = (ListView*)lists.Data;
        var (count, isPacked) = (0L, true);
        for (var row = 0; row < lists.Length; row++)
        {
            isPacked &= ranges[row].Offset == count;
            count += RangeOf(lists, row).Length;
            isPacked &= ranges[row].End == count;
        }

        if (isPacked)
        {
            var children = new ColumnVector[lists.Children.Length];
            for (var i = 0; i < children.Length; i++)
            {
                children[i] = lists.Children[i].Slice(0, (int)count, arena);
            }

            return new(lists.Type, PhysicalType.List, lists.Length, ranges, lists.Validity, children);
        }

        var packed = new ListPicker(lists.Length, count, arena);
        for (var row = 0; row < lists.Length; row++)
        {
            packed.Add(RangeOf(lists, row));
            packed.EndRow();
        }

        return packed.Build(lists.Type, lists.Validity, lists.Children);
    }
}
