using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Nested;

/// <summary>Makes lists of other lists without looking at their elements. A null list gives a null.</summary>
/// <remarks>Each kernel counts its elements first, and asks its <see cref="ListPicker"/> for that room.</remarks>
internal static unsafe class ListShapes
{
    /// <summary>The most elements in an array that a function makes.</summary>
    public const int MaxLength = 1 << 24;

    [MethodImpl(Hot.Inline)]
    public static int CheckLength(long length) =>
        length <= MaxLength ? (int)Math.Max(length, 0) : throw TooLong(length);

    public static FramesException TooLong(Int128 length) => new(
        "COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER",
        $"The array would have {length} elements; the limit is {MaxLength}.");

    /// <summary>The rows in which none of some vectors is null, or null if that is all of them.</summary>
    public static ulong* AllValid(ReadOnlySpan<ColumnVector> vectors, Arena arena)
    {
        ulong* valid = null;
        foreach (var vector in vectors)
        {
            valid = Bitmap.Intersect(valid, Booleans.Validity(vector, arena), vector.Length, arena);
        }

        return valid;
    }

    /// <summary>The rows of several vectors, one vector after another. Strings stay where they are.</summary>
    public static ColumnVector Stack(DataType type, ColumnVector[] parts, Arena arena)
    {
        var all = new VectorBuilder(type, arena, checked(parts.Sum(part => part.Length)), borrowsStrings: true);
        Array.ForEach(parts, all.AppendAll);
        return all.Build();
    }

    /// <summary>An array of the values of each row.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector OfValues(DataType type, ColumnVector[] values, int rows, Arena arena)
    {
        var lists = new ListPicker(rows, (long)rows * values.Length, arena);
        for (var row = 0; row < rows; row++)
        {
            lists.AddSeries(row, rows, values.Length);
            lists.EndRow();
        }

        return lists.Build(type, null, Stack(type.ChildTypes[0], values, arena));
    }

    /// <summary>The arrays or maps of each row, joined.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Concat(DataType type, ColumnVector[] parts, int rows, Arena arena)
    {
        var valid = AllValid(parts, arena);
        var (lists, sources) = Pool(type, parts, arena);
        var joined = new ListPicker(rows, lists.Sum(Elements.CountIn), arena);
        for (var row = 0; row < rows; row++)
        {
            var (start, length) = (0, 0L);
            foreach (var part in Bitmap.IsValid(valid, row) ? lists : [])
            {
                var range = ((ListView*)part.Data)[row];
                CheckLength(length += range.Length);
                joined.AddSeries(start + range.Offset, 1, range.Length);
                start += part.Children[0].Length;
            }

            joined.EndRow();
        }

        return joined.Build(type, valid, sources);
    }

    /// <summary>The elements of each array of arrays, or null if one of its arrays is.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Flatten(ColumnVector arrays, Arena arena)
    {
        var outer = new Elements(arrays, arena);
        var valid = WithoutNullElements(outer.Lists, arena);
        for (var row = 0; row < arrays.Length; row++)
        {
            var range = outer.Ranges[row];
            CheckLength(Elements.CountIn(outer.Items, range));
        }

        var inner = new Elements(outer.Items, arena);
        var ranges = arena.Allocate<ListView>(arrays.Length);
        var parts = inner.Ranges;
        for (var row = 0; row < arrays.Length; row++)
        {
            var range = outer.Ranges[row];
            var start = range.Length == 0 ? 0 : parts[range.Offset].Offset;
            ranges[row] = new(start, range.Length == 0 ? 0 : parts[range.End - 1].End - start);
        }

        return new(inner.Lists.Type, PhysicalType.List, arrays.Length, ranges, valid, inner.Lists.Children);
    }

    /// <summary>The rows of flat arrays that are not null and have no null element.</summary>
    [MethodImpl(Hot.Loop)]
    public static ulong* WithoutNullElements(ColumnVector lists, Arena arena)
    {
        var items = lists.Children[0].Validity;
        if (items == null)
        {
            return lists.Validity;
        }

        var valid = Bitmap.Allocate(lists.Length, set: true, arena);
        for (var row = 0; row < lists.Length; row++)
        {
            var range = Elements.RangeOf(lists, row);
            for (var i = range.Offset; i < range.End; i++)
            {
                valid[row >> 6] &= ~((Bitmap.Get(items, i) ? 0 : 1UL) << row);
            }
        }

        return Bitmap.Intersect(valid, lists.Validity, lists.Length, arena);
    }

    [MethodImpl(Hot.Loop)]
    public static ColumnVector Reverse(ColumnVector lists, Arena arena)
    {
        lists = lists.Flatten(arena);
        var reversed = new ListPicker(lists.Length, Elements.CountIn(lists), arena);
        for (var row = 0; row < lists.Length; row++)
        {
            var range = Elements.RangeOf(lists, row);
            reversed.AddSeries(range.End - 1, -1, range.Length);
            reversed.EndRow();
        }

        return reversed.Build(lists.Type, lists.Validity, lists.Children);
    }

    /// <summary>Flat lists with no more than their first so many elements.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Truncate(ColumnVector lists, int length, Arena arena)
    {
        var ranges = arena.Allocate<ListView>(lists.Length);
        for (var row = 0; row < lists.Length; row++)
        {
            var range = Elements.RangeOf(lists, row);
            ranges[row] = range with { Length = Math.Min(range.Length, length) };
        }

        return new(lists.Type, PhysicalType.List, lists.Length, ranges, lists.Validity, lists.Children);
    }

    /// <summary>Arrays of structs of the elements at each index, with nulls past the end of shorter arrays.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Zip(DataType type, ColumnVector[] arrays, int rows, Arena arena)
    {
        var valid = AllValid(arrays, arena);
        var lists = new ColumnVector[arrays.Length];
        var ranges = arena.AllocateZeroed<ListView>(rows);
        for (var i = 0; i < lists.Length; i++)
        {
            lists[i] = arrays[i].Flatten(arena).WithValidity(valid);
            for (var row = 0; row < rows; row++)
            {
                ranges[row] = new(0, Math.Max(ranges[row].Length, Elements.RangeOf(lists[i], row).Length));
            }
        }

        var count = 0L;
        for (var row = 0; row < rows; row++)
        {
            ranges[row] = ranges[row] with { Offset = (int)count };
            count += ranges[row].Length;
        }

        var fields = new ColumnVector[lists.Length];
        for (var i = 0; i < lists.Length; i++)
        {
            var padded = new ListPicker(0, count, arena);
            for (var row = 0; row < rows; row++)
            {
                var range = Elements.RangeOf(lists[i], row);
                padded.Add(range);
                padded.AddSeries(-1, 0, ranges[row].Length - range.Length);
            }

            fields[i] = lists[i].Children[0].TakeOrNull(padded.Picked, arena).Flatten(arena);
        }

        var tuples = ColumnVector.Allocate(type.ChildTypes[0], (int)count, arena, fields);
        return new(type, PhysicalType.List, rows, ranges, valid, [tuples]);
    }

    /// <summary>The lists as flat vectors, and for each child the rows of all of them in turn.</summary>
    private static (ColumnVector[] Lists, ColumnVector[] Children) Pool(
        DataType type, ColumnVector[] parts, Arena arena)
    {
        var lists = Array.ConvertAll(parts, part => Elements.Trim(part, arena));
        return (lists, [.. type.ChildTypes.Select((child, i) =>
            Stack(child, Array.ConvertAll(lists, list => list.Children[i]), arena))]);
    }
}
