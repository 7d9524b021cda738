using System.Runtime.CompilerServices;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>Puts together a vector whose rows were computed in parts, such as the branches of a CASE.</summary>
/// <remarks>The parts name only rows of the result, so every store lies within it.</remarks>
internal static unsafe class Interleaving
{
    /// <summary>Each part has the values of the rows that it names. Together the parts name every row once.</summary>
    public static ColumnVector Merge(
        DataType type, int rows, List<(Selection Rows, ColumnVector Values)> parts, Arena arena)
    {
        if (type.Physical.IsNested())
        {
            return MergeNested(type, rows, parts, arena);
        }

        var isWide = parts.Exists(part => part.Values.Physical == PhysicalType.Int128);
        var physical = type is not DecimalType ? type.Physical : isWide ? PhysicalType.Int128 : PhysicalType.Int64;
        var merged = ColumnVector.Allocate(type, physical, rows, arena);
        foreach (var (places, part) in parts)
        {
            var values = isWide ? part.Widen(arena) : part.Decode(arena);
            switch (physical.Width())
            {
                case 1:
                    Scatter<byte>(values, places, merged);
                    break;
                case 2:
                    Scatter<short>(values, places, merged);
                    break;
                case 4:
                    Scatter<int>(values, places, merged);
                    break;
                case 8:
                    Scatter<long>(values, places, merged);
                    break;
                default:
                    Scatter<StringView>(values, places, merged);
                    break;
            }

            for (var i = 0; values.MayHaveNulls && i < places.Count; i++)
            {
                if (values.IsNull(i))
                {
                    merged.SetNull(places.Rows[i], arena);
                }
            }
        }

        return merged;
    }

    private static ColumnVector MergeNested(DataType type, int rows, List<(Selection, ColumnVector)> parts, Arena arena)
    {
        var all = new VectorBuilder(type, arena, rows);
        var order = Selection.Allocate(rows, arena);
        foreach (var (places, values) in parts)
        {
            for (var i = 0; i < places.Count; i++)
            {
                order.Span[places.Span[i]] = all.Length + i;
            }

            all.AppendAll(values);
        }

        return all.Build().Take(order, arena);
    }

    [MethodImpl(Hot.Loop)]
    private static void Scatter<T>(ColumnVector values, Selection places, ColumnVector merged)
        where T : unmanaged
    {
        var source = (T*)values.Storage.Data;
        var target = (T*)merged.Data;
        var step = values.IsConstant ? 0 : 1;
        for (var i = 0; i < places.Count; i++, source += step)
        {
            target[places.Rows[i]] = *source;
        }
    }
}
