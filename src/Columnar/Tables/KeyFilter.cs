using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// A quick test of whether a value can be one of a column's: exact for dense integers, and a Bloom filter otherwise.
/// Null never passes. A join makes one from its build side, to drop probe rows long before they reach it.
/// </summary>
internal sealed unsafe class KeyFilter
{
    private readonly RankedBitmap? _exact;
    private readonly ulong* _bloom;
    private readonly int _shift;

    /// <summary>
    /// Summarizes a flat column. <paramref name="known"/> is the bitmap of its values, if there is one already.
    /// </summary>
    public KeyFilter(ColumnVector keys, RankedBitmap? known, Arena arena)
    {
        using var scratch = new Arena();
        if (keys.Type.Physical.IsInteger())
        {
            var values = Integers.AsInt64(keys, scratch);
            _exact = known ?? RankedBitmap.TryBuild(values, keys.Validity, keys.Length, arena);
            if (Integers.Range(values, keys.Validity, keys.Length) is var (min, max) && min <= max)
            {
                var ends = stackalloc long[] { min, max };
                var range = Integers.FromInt64(keys.Type, ends, 2, scratch);
                Range = (range.GetValue(0)!, range.GetValue(1)!);
            }
        }

        if (_exact is null)
        {
            // Each key sets three bits of one word, and has 16 to 32 bits to itself. The top bits of its hash
            // choose the word, and there is a word for each value of those.
            var wordBits = Math.Max(1, BitOperations.Log2((uint)keys.Length) - 1);
            _shift = 64 - wordBits;
            _bloom = arena.AllocateZeroed<ulong>(1L << wordBits);
            foreach (var hash in new Span<ulong>(Hashing.OfRows([keys], keys.Length, scratch), keys.Length))
            {
                _bloom[hash >> _shift] |= BitsOf(hash);
            }
        }
    }

    /// <summary>The least and the greatest key, boxed, if they are integers of some kind.</summary>
    public (object Min, object Max)? Range { get; }

    /// <summary>The rows that may be among the keys.</summary>
    public Selection Select(ColumnVector values, Arena scratch)
    {
        values = _exact is null ? values : values.Flatten(scratch);
        var passed = _exact is null
            ? TestBloom(Hashing.OfRows([values], values.Length, scratch), values.Length, scratch)
            : _exact.Test(Integers.AsInt64(values, scratch), values.Length, scratch);
        return Booleans.Select(
            Bitmap.Intersect(passed, Booleans.Validity(values, scratch), values.Length, scratch),
            values.Length,
            scratch);
    }

    [MethodImpl(Hot.Inline)]
    private static ulong BitsOf(ulong hash) =>
        (1UL << (int)(hash >> 12)) | (1UL << (int)(hash >> 18)) | (1UL << (int)(hash >> 24));

    [MethodImpl(Hot.Loop)]
    private ulong* TestBloom(ulong* hashes, int count, Arena scratch)
    {
        var results = scratch.Allocate<ulong>(Bitmap.Words(count));
        for (var start = 0; start < count; start += 64)
        {
            var word = 0UL;
            for (var i = Math.Min(64, count - start) - 1; i >= 0; i--)
            {
                var hash = hashes[start + i];
                word = (word << 1) | ((BitsOf(hash) & ~_bloom[hash >> _shift]) == 0 ? 1UL : 0);
            }

            results[start >> 6] = word;
        }

        return results;
    }
}
