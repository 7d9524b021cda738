using System.Runtime.CompilerServices;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Lists of structs of a value and a count, with each value once, in the order of arrival.</summary>
/// <remarks>There is a count for each element.</remarks>
internal sealed unsafe class Tally(DataType valueType)
{
    private readonly ComparisonKeys _keys = new(valueType);

    public StructType ItemType { get; } =
        new(new StructField("item", valueType), new StructField("count", DataTypes.Long));

    /// <summary>A struct of each value that is not null and a count of one.</summary>
    public static ColumnVector Once(DataType type, ColumnVector values, Arena arena)
    {
        var ones = ColumnVector.Allocate(DataTypes.Long, values.Length, arena);
        ones.Values<long>().Fill(1);
        values = values.Flatten(arena);
        return ColumnVector.Allocate(type, values.Length, arena, values, ones).WithValidity(values.Validity);
    }

    /// <summary>The first so many items of each list, from the most frequent down.</summary>
    public static ColumnVector Top(Elements lists, int limit) =>
        Leaders.Of(lists, lists.Items.Children[1], limit, isMax: true);

    /// <summary>Counts the values of the first argument.</summary>
    public Gathering Gathering(Func<Elements, ColumnVector> finish) =>
        new(ItemType, (arguments, arena) => Once(ItemType, arguments[0], arena), finish) { Reduce = Reduce };

    [MethodImpl(Hot.Loop)]
    public ColumnVector Reduce(Elements lists)
    {
        var (arena, values) = (lists.Arena, lists.Items.Children[0]);
        var firsts = ListSearch.Firsts(lists, _keys.Of(values, arena));
        var counts = (long*)lists.Items.Children[1].Data;
        var totals = arena.AllocateZeroed<long>(lists.Count);
        for (var i = 0; i < firsts.Count; i++)
        {
            totals[firsts.Rows[i]] += counts[i];
        }

        var sums = Integers.FromInt64(DataTypes.Long, totals, lists.Count, arena);
        var items = ColumnVector.Allocate(lists.Items.Type, lists.Count, arena, values, sums);
        return new Elements(lists.With(lists.Lists.Type, items), arena).Where(ListSearch.AreFirst(firsts, arena));
    }

    /// <summary>The least or the greatest of each list's most frequent values.</summary>
    [MethodImpl(Hot.Loop)]
    public ColumnVector Mode(Elements lists, bool isMax)
    {
        var (arena, values, counts) = (lists.Arena, lists.Items.Children[0], lists.Items.Children[1]);
        var most = ListSearch.Extremes(lists.Lists, counts, isMax: true, arena);
        var isMost = Bitmap.Allocate(lists.Count, set: false, arena);
        var slots = (long*)counts.Data;
        for (var row = 0; row < most.Count; row++)
        {
            var range = lists.Ranges[row];
            for (var i = range.Offset; i < range.End; i++)
            {
                isMost[i >> 6] |= (slots[i] == slots[most.Rows[row]] ? 1UL : 0) << i;
            }
        }

        var modes = ListSearch.Extremes(lists.Lists, _keys.Of(values, arena).WithValidity(isMost), isMax, arena);
        return values.TakeOrNull(modes, arena);
    }
}
