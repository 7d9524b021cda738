using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Memory;

namespace Frames.Columnar.Vectors;

/// <summary>
/// Bits in Arrow's order, in whole 64-bit words. As a vector's validity, a set bit is a value and a null pointer means
/// that no row is null. Bits past the last row are undefined.
/// </summary>
internal static unsafe class Bitmap
{
    public static int Words(int bits) => (int)((bits + 63L) >> 6);

    public static ulong* Allocate(int bits, bool set, Arena arena)
    {
        var bitmap = arena.Allocate<ulong>(Words(bits));
        new Span<ulong>(bitmap, Words(bits)).Fill(set ? ulong.MaxValue : 0);
        return bitmap;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Get(ulong* bitmap, long bit) => ((bitmap[bit >> 6] >> (int)bit) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsValid(ulong* validity, int row) => validity == null || Get(validity, row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(ulong* bitmap, long bit) => bitmap[bit >> 6] |= 1UL << (int)bit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(ulong* bitmap, long bit) => bitmap[bit >> 6] &= ~(1UL << (int)bit);

    public static int CountSet(ulong* bitmap, int bits)
    {
        var count = 0;
        for (var word = 0; word < bits >> 6; word++)
        {
            count += BitOperations.PopCount(bitmap[word]);
        }

        return (bits & 63) == 0 ? count : count + BitOperations.PopCount(bitmap[bits >> 6] << -bits);
    }

    /// <summary>The rows that are valid in both. The result may be one of the two, so it must not be changed.</summary>
    public static ulong* Intersect(ulong* left, ulong* right, int rows, Arena arena)
    {
        if (left == null || right == null)
        {
            return left == null ? right : left;
        }

        var both = arena.Allocate<ulong>(Words(rows));
        for (var word = 0; word < Words(rows); word++)
        {
            both[word] = left[word] & right[word];
        }

        return both;
    }

    /// <summary>A copy of a range of a validity bitmap.</summary>
    public static ulong* Slice(ulong* validity, int start, int rows, Arena arena)
    {
        if (validity == null)
        {
            return null;
        }

        var copy = arena.Allocate<ulong>(Words(rows));
        var source = validity + (start >> 6);
        var shift = start & 63;
        for (var word = 0; word < Words(rows); word++)
        {
            // The word after the last lies in the allocation's padding.
            copy[word] = shift == 0 ? source[word] : (source[word] >> shift) | (source[word + 1] << -shift);
        }

        return copy;
    }
}
