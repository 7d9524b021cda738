using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>The array functions that go by position, and so never look at an element.</summary>
/// <remarks>Arguments are flattened first, so each has a slot for every row of the call.</remarks>
internal static unsafe class ArrayKernels
{
    /// <summary>The most bytes that one array made by <see cref="Repeat"/> may take once it is written out.</summary>
    private const long MaxRepeatedBytes = 1L << 30;

    /// <summary>The length of each list. That of a null is -1, or null.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Sizes(KernelCall input, bool keepsNulls)
    {
        var lists = input[0].Flatten(input.Arena);
        var sizes = input.Arena.Allocate<int>(lists.Length);
        var ranges = lists.Values<ListView>();
        var valid = keepsNulls ? null : lists.Validity;
        for (var row = 0; row < ranges.Length; row++)
        {
            sizes[row] = Bitmap.IsValid(valid, row) ? ranges[row].Length : -1;
        }

        return new(DataTypes.Integer, PhysicalType.Int32, lists.Length, sizes, keepsNulls ? lists.Validity : null);
    }

    /// <summary>The element at each index. One out of range gives null, or an error of the given class.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Element(KernelCall input, FunctionCall call, bool countsFromOne, string? errorClass)
    {
        var lists = input[0].Flatten(input.Arena);
        var step = input[1].IsConstant ? 0 : 1;
        var indices = Integers.AsInt64(
            step == 0 ? input[1].Storage.Slice(0, 1, input.Arena) : input[1].Flatten(input.Arena), input.Arena);
        var valid = ListShapes.AllValid([lists, input[1]], input.Arena);
        var ranges = (ListView*)lists.Data;
        var found = Selection.Allocate(input.RowCount, input.Arena);
        for (var row = 0; row < found.Count; row++, indices += step)
        {
            var position = !countsFromOne ? *indices : *indices < 0 ? *indices + ranges[row].Length : *indices - 1;
            var isThere = (ulong)position < (ulong)ranges[row].Length && Bitmap.IsValid(valid, row);
            found.Rows[row] = isThere ? ranges[row].Offset + (int)position : -1;
            if (!isThere && Bitmap.IsValid(valid, row) && (errorClass is not null || (countsFromOne && *indices == 0)))
            {
                throw countsFromOne && *indices == 0
                    ? ZeroIndex(call)
                    : NoIndex(errorClass!, ranges[row].Length, *indices);
            }
        }

        return lists.Children[0].TakeOrNull(found, input.Arena);
    }

    [MethodImpl(Hot.Loop)]
    public static ColumnVector Slice(KernelCall input, FunctionCall call)
    {
        var (lists, arena) = (input[0].Flatten(input.Arena), input.Arena);
        var valid = ListShapes.AllValid(input.Arguments, arena);
        var starts = input[1].Flatten(arena).Values<int>();
        var lengths = input[2].Flatten(arena).Values<int>();
        var ranges = arena.AllocateZeroed<ListView>(lists.Length);
        for (var row = 0; row < lists.Length; row++)
        {
            if (!Bitmap.IsValid(valid, row))
            {
                continue;
            }

            var (range, start, length) = (((ListView*)lists.Data)[row], starts[row], lengths[row]);
            if (start == 0 || length < 0)
            {
                throw start == 0
                    ? call.InvalidValue("START", "counts positions from 1, or from -1 at the end")
                    : call.InvalidValue("LENGTH", $"needs a length of 0 or more, not {length}");
            }

            var first = start > 0 ? start - 1 : start + range.Length;
            if ((uint)first < (uint)range.Length)
            {
                ranges[row] = new(range.Offset + first, Math.Min(length, range.Length - first));
            }
        }

        return new(lists.Type, PhysicalType.List, lists.Length, ranges, valid, lists.Children);
    }

    /// <summary>Each array with the second argument at one of its ends.</summary>
    public static ColumnVector Extend(KernelCall input, bool atEnd)
    {
        var values = ListShapes.OfValues(input.ResultType, [input[1]], input.RowCount, input.Arena);
        return ListShapes.Concat(
            input.ResultType, atEnd ? [input[0], values] : [values, input[0]], input.RowCount, input.Arena);
    }

    /// <summary>A negative position counts from the length plus <paramref name="fromEnd"/>.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Insert(KernelCall input, FunctionCall call, int fromEnd)
    {
        var (lists, arena) = (Elements.Trim(input[0], input.Arena), input.Arena);
        var valid = ListShapes.AllValid([lists, input[1]], arena);
        var positions = input[1].Flatten(arena).Values<int>();
        var indices = arena.Allocate<long>(lists.Length);
        var total = 0L;
        for (var row = 0; row < lists.Length; row++)
        {
            if (Bitmap.IsValid(valid, row))
            {
                var (length, position) = ((long)Elements.RangeOf(lists, row).Length, positions[row]);
                var index = position > 0 ? position - 1
                    : position < 0 ? length + position + fromEnd
                    : throw ZeroIndex(call);
                total += ListShapes.CheckLength((index < 0 ? length - index : Math.Max(length, index)) + 1);
                indices[row] = index;
            }
        }

        var (items, result) = (lists.Children[0], new ListPicker(lists.Length, total, arena));
        for (var row = 0; row < lists.Length; row++)
        {
            if (Bitmap.IsValid(valid, row))
            {
                var (range, index) = (Elements.RangeOf(lists, row), (int)indices[row]);
                var split = Math.Clamp(index, 0, range.Length);
                result.Add(range with { Length = split });
                result.AddSeries(-1, 0, Math.Max(index - range.Length, 0));
                result.Add(items.Length + row);
                result.AddSeries(-1, 0, Math.Max(-index, 0));
                result.Add(new ListView(range.Offset + split, range.Length - split));
            }

            result.EndRow();
        }

        var pool = ListShapes.Stack(input.ResultType.ChildTypes[0], [items, input[2]], arena);
        return result.Over(input.ResultType, valid, pool.TakeOrNull(result.Picked, arena).Flatten(arena));
    }

    [MethodImpl(Hot.Loop)]
    public static ColumnVector Repeat(KernelCall input)
    {
        var (values, counts) = (input[0].Flatten(input.Arena), input[1].Flatten(input.Arena));
        var lengths = input.Arena.Allocate<int>(counts.Length);
        var total = 0L;
        for (var row = 0; row < counts.Length; row++)
        {
            var count = Bitmap.IsValid(counts.Validity, row) ? ListShapes.CheckLength(((int*)counts.Data)[row]) : 0;
            total += lengths[row] = count;

            // The copies share their bytes here, but not in a file or in what an operator keeps.
            if (count > 1 && BytesIn(values, new(row, 1), MaxRepeatedBytes / count) > MaxRepeatedBytes / count)
            {
                throw new FramesException(
                    "COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER",
                    $"An array of {count} such values would exceed the limit of 1 GiB.");
            }
        }

        var arrays = new ListPicker(counts.Length, total, input.Arena);
        for (var row = 0; row < counts.Length; row++)
        {
            arrays.AddSeries(row, 0, lengths[row]);
            arrays.EndRow();
        }

        return arrays.Build(input.ResultType, counts.Validity, values);
    }

    /// <summary>Deals the arguments after the first into an array of so many structs, padded with nulls.</summary>
    public static ColumnVector Deal(KernelCall input, int count)
    {
        var (rowType, rows, arena) = (input.ResultType.ChildTypes[0], input.RowCount, input.Arena);
        var (fields, arrays) = (new ColumnVector[rowType.ChildTypes.Count], default(ListPicker));
        for (var field = 0; field < fields.Length; field++)
        {
            ColumnVector[] values = [.. input.Arguments.Skip(1).Where((_, i) => i % fields.Length == field)];
            arrays = new(rows, (long)rows * count, arena);
            for (var row = 0; row < rows; row++)
            {
                arrays.AddSeries(row, rows, values.Length);
                arrays.AddSeries(-1, 0, count - values.Length);
                arrays.EndRow();
            }

            fields[field] = ListShapes.Stack(rowType.ChildTypes[field], values, arena)
                .TakeOrNull(arrays.Picked, arena).Flatten(arena);
        }

        return arrays.Over(input.ResultType, null, ColumnVector.Allocate(rowType, rows * count, arena, fields));
    }

    /// <summary>The bytes that a copy of some rows takes. Counting stops once it has passed a limit.</summary>
    [MethodImpl(Hot.Loop)]
    private static long BytesIn(ColumnVector flat, ListView rows, long limit)
    {
        var bytes = (long)rows.Length * flat.Physical.Width();
        var hasParts = flat.Physical is PhysicalType.Bytes or PhysicalType.List or PhysicalType.Struct;
        for (var row = rows.Offset; hasParts && row < rows.End && bytes <= limit; row++)
        {
            bytes += flat.Physical == PhysicalType.Bytes ? ((StringView*)flat.Data)[row].Length : 0;
            foreach (var child in flat.Children)
            {
                bytes += BytesIn(
                    child, flat.Physical == PhysicalType.List ? Elements.RangeOf(flat, row) : new(row, 1), limit);
            }
        }

        return bytes;
    }

    private static FramesException ZeroIndex(FunctionCall call) =>
        call.Error("INVALID_INDEX_OF_ZERO", "counts elements from 1, or from -1 at the end");

    private static FramesException NoIndex(string errorClass, int length, long index) =>
        new(errorClass, $"An array of {length} has no index {index}. Use get or try_element_at.");
}
