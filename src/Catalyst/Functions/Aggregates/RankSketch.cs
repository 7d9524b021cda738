using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>
/// Thins lists of <see cref="Percentiles.Weighted"/> items, in the manner of Manku, Rajagopalan and Lindsay. Once a
/// list has <see cref="Capacity"/> items of one weight w, they are sorted, and the middle one of each eight stands for
/// all eight. That moves any rank by at most 4w, once for each Capacity × w rows, so each weight adds an error of at
/// most rows / (8 × accuracy). Eight weights take over 6 × 10^10 rows. Sketches merge by being joined, the least and
/// the greatest value stay, and a list that never reaches the capacity is exact.
/// </summary>
/// <remarks>Entries are allocated for the longest list, twice over for the sort.</remarks>
internal sealed unsafe class RankSketch(int accuracy)
{
    private const int Block = 8;

    public long Capacity { get; } = Math.Max(4096, 32L * accuracy);

    [MethodImpl(Hot.Loop)]
    public ColumnVector Reduce(Elements lists)
    {
        var (arena, longest) = (lists.Arena, lists.Longest);
        if (longest < Capacity)
        {
            return lists.Lists;
        }

        var items = new Percentiles.Items(lists.Items);
        var weights = ColumnVector.Allocate(DataTypes.Long, lists.Count, arena);
        lists.Items.Children[1].Values<long>().CopyTo(weights.Values<long>());
        var entries = arena.Allocate<SortEntry>(2L * longest);
        var keep = Bitmap.Allocate(lists.Count, set: true, arena);
        foreach (var range in lists.Ranges)
        {
            for (long weight = 1, left = range.Length; left >= Capacity; weight *= Block)
            {
                left -= Thin(items.Words, (long*)weights.Data, range, weight, entries, keep);
            }
        }

        var thinned = ColumnVector.Allocate(lists.Items.Type, lists.Count, arena, lists.Items.Children[0], weights);
        return new Elements(lists.With(lists.Lists.Type, thinned), arena).Where(keep);
    }

    /// <summary>Thins the items of one weight if they are enough. Returns how many gained no weight.</summary>
    [MethodImpl(Hot.Loop)]
    private int Thin(long* words, long* weights, ListView range, long weight, SortEntry* entries, ulong* keep)
    {
        var count = 0;
        for (var i = range.Offset; i < range.End; i++)
        {
            entries[count] = new((ulong)(words[i] ^ long.MinValue), i);
            count += weights[i] == weight ? 1 : 0;
        }

        if (count < Capacity)
        {
            return count;
        }

        RadixSort.Sort(entries, entries + count, count);
        var blocks = (count - 2) / Block;
        for (var i = 0; i < blocks * Block; i++)
        {
            var row = entries[i + 1].Row;
            if (i % Block == Block / 2)
            {
                weights[row] *= Block;
            }
            else
            {
                Bitmap.Clear(keep, row);
            }
        }

        return count - blocks;
    }
}
