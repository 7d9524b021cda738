using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>The functions that compare the elements of arrays, or the keys of maps, which are of one type.</summary>
/// <remarks>Every bitmap and result is allocated for the rows or the elements that its loop runs over.</remarks>
internal sealed unsafe class SearchKernels(DataType elementType)
{
    private readonly ComparisonKeys _keys = new(elementType);

    [MethodImpl(Hot.Loop)]
    public ColumnVector Contains(KernelCall input)
    {
        var (lists, found) = Find(input);
        var complete = ListShapes.WithoutNullElements(lists, input.Arena);
        var result = ColumnVector.Allocate(DataTypes.Boolean, found.Count, input.Arena);
        for (var row = 0; row < found.Count; row++)
        {
            ((bool*)result.Data)[row] = found.Rows[row] >= 0;
            if (!Bitmap.IsValid(complete, row) && found.Rows[row] < 0)
            {
                result.SetNull(row, input.Arena);
            }
        }

        return result.WithValidity(ListShapes.AllValid([result, input[1]], input.Arena));
    }

    [MethodImpl(Hot.Loop)]
    public ColumnVector Position(KernelCall input)
    {
        var (lists, found) = Find(input);
        var positions = input.Arena.Allocate<long>(found.Count);
        for (var row = 0; row < found.Count; row++)
        {
            positions[row] = found.Rows[row] < 0 ? 0 : found.Rows[row] - ((ListView*)lists.Data)[row].Offset + 1;
        }

        var valid = ListShapes.AllValid(input.Arguments, input.Arena);
        return new(DataTypes.Long, PhysicalType.Int64, found.Count, positions, valid);
    }

    /// <summary>The value of a key in each map.</summary>
    public ColumnVector Lookup(KernelCall input)
    {
        var (maps, found) = Find(input);
        return maps.Children[1].TakeOrNull(found, input.Arena);
    }

    public ColumnVector Extreme(KernelCall input, bool isMax)
    {
        var (lists, arena) = (Elements.Trim(input[0], input.Arena), input.Arena);
        var found = ListSearch.Extremes(lists, _keys.Of(lists.Children[0], arena), isMax, arena);
        return lists.Children[0].TakeOrNull(found, arena);
    }

    [MethodImpl(Hot.Loop)]
    public ColumnVector Remove(KernelCall input)
    {
        var (elements, arena) = (new Elements(input[0], input.Arena), input.Arena);
        var items = new SlotKeys(KeysOf(elements), arena);
        var values = new SlotKeys(_keys.Of(input[1].Flatten(arena), arena), arena);
        var keep = Bitmap.Allocate(elements.Count, set: true, arena);
        for (var row = 0; row < input.RowCount; row++)
        {
            var range = values.IsValid(row) ? elements.Ranges[row] : default;
            for (var i = range.Offset; i < range.End; i++)
            {
                if (items.IsValid(i) && items.AreEqual(i, values, row))
                {
                    Bitmap.Clear(keep, i);
                }
            }
        }

        return elements.Where(keep).WithValidity(ListShapes.AllValid(input.Arguments, arena));
    }

    public ColumnVector Sort(Elements elements, bool ascending, bool nullsFirst) =>
        elements.Reordered(ListSearch.Sort(elements, [KeysOf(elements)], [new(0, ascending, nullsFirst)]));

    public ColumnVector Distinct(Elements elements) => ListSearch.Distinct(elements, KeysOf(elements));

    public ColumnVector Union(KernelCall input) => Distinct(Joined(input));

    /// <summary>The distinct elements of the first array that the second has, or else those that it lacks.</summary>
    public ColumnVector Match(KernelCall input, bool isShared)
    {
        var both = Joined(input);
        return both.Where(Matches(input, both, isShared));
    }

    [MethodImpl(Hot.Loop)]
    public ColumnVector Overlap(KernelCall input)
    {
        var (both, arena) = (Joined(input), input.Arena);
        var shared = Bitmap.Intersect(Matches(input, both, isShared: true), both.Items.Validity, both.Count, arena);
        var result = both.Decide(Booleans.FromBits(shared, both.Items.Validity, both.Count, arena), decisive: true);

        // A null cannot be what an empty array has.
        for (var row = 0; both.Items.MayHaveNulls && row < input.RowCount; row++)
        {
            if (result.IsNull(row) && !both.Lists.IsNull(row)
                && (input[0].Get<ListView>(row).Length == 0 || input[1].Get<ListView>(row).Length == 0))
            {
                Bitmap.Set(result.Validity, row);
            }
        }

        return result;
    }

    /// <summary>Arrays of a struct for each key of two maps: the key, and its value or a null from each.</summary>
    [MethodImpl(Hot.Loop)]
    public ColumnVector ZipMaps(KernelCall input, DataType type)
    {
        var (left, right, arena) = (input[0].Flatten(input.Arena), input[1].Flatten(input.Arena), input.Arena);
        var keysType = new ArrayType(elementType);
        ColumnVector[] keys =
        [
            Lists.WithChildren(left, keysType, left.Children[0]),
            Lists.WithChildren(right, keysType, right.Children[0]),
        ];
        var both = new Elements(ListShapes.Concat(keysType, keys, input.RowCount, arena), arena);
        var firsts = ListSearch.Firsts(both, KeysOf(both));
        var (fromLeft, fromRight) = (Selection.Repeat(-1, both.Count, arena), Selection.Repeat(-1, both.Count, arena));
        for (var row = 0; row < input.RowCount; row++)
        {
            var (range, a, b) = (both.Ranges[row], Elements.RangeOf(left, row), Elements.RangeOf(right, row));
            for (var i = 0; i < range.Length; i++)
            {
                (i < a.Length ? fromLeft : fromRight).Rows[firsts.Rows[range.Offset + i]] =
                    i < a.Length ? a.Offset + i : b.Offset + i - a.Length;
            }
        }

        ColumnVector[] fields = [both.Items, Values(left, fromLeft, arena), Values(right, fromRight, arena)];
        var tuples = ColumnVector.Allocate(type.ChildTypes[0], both.Count, arena, fields);
        var keep = Bitmap.Intersect(ListSearch.AreFirst(firsts, arena), both.Items.Validity, both.Count, arena);
        return new Elements(both.With(type, tuples), arena).Where(keep);

        static ColumnVector Values(ColumnVector maps, Selection rows, Arena arena) =>
            maps.Children[1].TakeOrNull(rows, arena).Flatten(arena);
    }

    private static Elements Joined(KernelCall input) =>
        new(ListShapes.Concat(input[0].Type, input.Arguments, input.RowCount, input.Arena), input.Arena);

    private ColumnVector KeysOf(Elements elements) => _keys.Of(elements.Items, elements.Arena);

    private (ColumnVector Lists, Selection Found) Find(KernelCall input)
    {
        var (lists, arena) = (Elements.Trim(input[0], input.Arena), input.Arena);
        return (lists, ListSearch.Find(lists, _keys.Of(lists.Children[0], arena), _keys.Of(input[1], arena), arena));
    }

    /// <summary>The bits, among the elements of both arrays, of those that <see cref="Match"/> keeps.</summary>
    [MethodImpl(Hot.Loop)]
    private ulong* Matches(KernelCall input, Elements both, bool isShared)
    {
        var firsts = ListSearch.Firsts(both, KeysOf(both)).Rows;
        var left = input[0].Flatten(input.Arena);
        var keep = input.Arena.Allocate<bool>(both.Count);
        for (var row = 0; row < input.RowCount; row++)
        {
            var range = both.Ranges[row];
            var split = range.Offset + Math.Min(Elements.RangeOf(left, row).Length, range.Length);
            for (var i = range.Offset; i < range.End; i++)
            {
                keep[i] = !isShared && i < split && firsts[i] == i;
                if (i >= split && firsts[i] < split)
                {
                    keep[firsts[i]] = isShared;
                }
            }
        }

        return Booleans.RowsThatAre(
            true, new(DataTypes.Boolean, PhysicalType.Boolean, both.Count, keep, null), input.Arena);
    }
}
