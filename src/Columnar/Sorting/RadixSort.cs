using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Sorting;

/// <summary>A row and the 64 bits of its sort key that are being looked at.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal record struct SortEntry(ulong Key, int Row);

/// <summary>
/// A stable sort by the most significant digit first. Each pass looks only at bits in which the keys differ.
/// </summary>
/// <remarks>
/// A digit comes from a key less the least one, so it lies within the buckets, whose sizes add up to the count.
/// </remarks>
internal static unsafe class RadixSort
{
    private const int InsertionLimit = 32;
    private const int WidestDigit = 10;

    /// <summary>Sorts entries in place, with the help of as many spare ones.</summary>
    [MethodImpl(Hot.Loop)]
    [SkipLocalsInit]
    public static void Sort(SortEntry* entries, SortEntry* spare, int count)
    {
        if (count <= InsertionLimit)
        {
            InsertionSort(entries, count);
            return;
        }

        var (min, max, isSorted) = (entries[0].Key, entries[0].Key, true);
        for (var i = 1; i < count; i++)
        {
            isSorted &= entries[i].Key >= max;
            (min, max) = (Math.Min(min, entries[i].Key), Math.Max(max, entries[i].Key));
        }

        if (isSorted)
        {
            return;
        }

        var shift =
            Math.Max(0, BitOperations.Log2(max - min) + 1 - Math.Min(WidestDigit, BitOperations.Log2((uint)count)));
        var buckets = (int)((max - min) >> shift) + 1;
        var next = stackalloc int[buckets + 1];
        new Span<int>(next, buckets + 1).Clear();
        for (var i = 0; i < count; i++)
        {
            next[((entries[i].Key - min) >> shift) + 1]++;
        }

        for (var bucket = 0; bucket < buckets; bucket++)
        {
            next[bucket + 1] += next[bucket];
        }

        for (var i = 0; i < count; i++)
        {
            spare[next[(entries[i].Key - min) >> shift]++] = entries[i];
        }

        new Span<SortEntry>(spare, count).CopyTo(new(entries, count));
        for (int bucket = 0, start = 0; shift > 0 && bucket < buckets; start = next[bucket++])
        {
            if (next[bucket] - start > 1)
            {
                Sort(entries + start, spare, next[bucket] - start);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void InsertionSort(SortEntry* entries, int count)
    {
        for (var i = 1; i < count; i++)
        {
            var entry = entries[i];
            var place = i;
            for (; place > 0 && entries[place - 1].Key > entry.Key; place--)
            {
                entries[place] = entries[place - 1];
            }

            entries[place] = entry;
        }
    }
}
