using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Sorting;

/// <summary>Finds the values of a few ranks without sorting all of them.</summary>
/// <remarks>Every range is part of the first, so all loads and stores stay within the values.</remarks>
internal static unsafe class QuickSelect
{
    private const int SortLimit = 12;

    /// <summary>Moves values so that each of some ranks, which rise, holds what it would after a sort.</summary>
    public static void Place(long* values, int count, ReadOnlySpan<long> ranks) =>
        Place(values, 0, count, ranks, 4 * BitOperations.Log2((uint)count));

    [MethodImpl(Hot.Loop)]
    private static void Place(long* values, int start, int end, ReadOnlySpan<long> ranks, int tries)
    {
        while (!ranks.IsEmpty)
        {
            if (end - start <= SortLimit || tries-- == 0)
            {
                new Span<long>(values + start, end - start).Sort();
                return;
            }

            var (a, b, c) = (values[start], values[start + ((end - start) / 2)], values[end - 1]);
            var pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            var split = MoveBelow(values, start, end, pivot);
            if (split > start)
            {
                Place(values, start, split, ranks[..CountBelow(ranks, split)], tries);
            }
            else
            {
                // The pivot is the least value, so its repeats are in place once they are in front.
                split = pivot == long.MaxValue ? end : MoveBelow(values, start, end, pivot + 1);
            }

            ranks = ranks[CountBelow(ranks, split)..];
            start = split;
        }
    }

    [MethodImpl(Hot.Inline)]
    private static int CountBelow(ReadOnlySpan<long> ranks, int limit)
    {
        var count = 0;
        while (count < ranks.Length && ranks[count] < limit)
        {
            count++;
        }

        return count;
    }

    /// <summary>Moves the values below a pivot to the front, without a branch, and returns where they end.</summary>
    [MethodImpl(Hot.Inline)]
    private static int MoveBelow(long* values, nint start, nint end, long pivot)
    {
        for (var i = start; i < end; i++)
        {
            var value = values[i];
            values[i] = values[start];
            values[start] = value;
            start += value < pivot ? 1 : 0;
        }

        return (int)start;
    }
}
