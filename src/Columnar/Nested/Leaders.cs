using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Nested;

/// <summary>Picks the elements of each list that have the least or the greatest keys.</summary>
/// <remarks>There is a key for each element, and none is null.</remarks>
internal static unsafe class Leaders
{
    /// <summary>The first so many elements of each list in the order of their keys. Ties keep their order.</summary>
    public static ColumnVector Of(Elements lists, ColumnVector keys, int count, bool isMax)
    {
        var arena = lists.Arena;
        if (SlotKeys.HasWords(keys.Type) && lists.Longest > 2L * count)
        {
            var keep = Contenders(lists, new SlotKeys(keys, arena).Words, count, isMax);
            keys = keys.Take(Booleans.Select(keep, lists.Count, arena), arena);
            lists = new(lists.Where(keep), arena);
        }

        var sorted = lists.Reordered(ListSearch.Sort(lists, [keys], [new(0, Ascending: !isMax)]));
        return ListShapes.Truncate(sorted, count, arena);
    }

    /// <summary>A bit for each element whose key is at least as good as that of the last place.</summary>
    [MethodImpl(Hot.Loop)]
    private static ulong* Contenders(Elements lists, long* words, int count, bool isMax)
    {
        var keep = Bitmap.Allocate(lists.Count, set: false, lists.Arena);
        var copy = lists.Arena.Allocate<long>(lists.Longest);
        var flip = isMax ? -1L : 0;
        foreach (var range in lists.Ranges)
        {
            var bar = long.MaxValue;
            if (range.Length > count)
            {
                for (var i = 0; i < range.Length; i++)
                {
                    copy[i] = words[range.Offset + i] ^ flip;
                }

                QuickSelect.Place(copy, range.Length, [count - 1]);
                bar = copy[count - 1];
            }

            for (var i = range.Offset; i < range.End; i++)
            {
                keep[i >> 6] |= ((words[i] ^ flip) <= bar ? 1UL : 0) << i;
            }
        }

        return keep;
    }
}
