using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// A set of integers as one bit for each in their range. A member's rank, the number of members below it, is a perfect
/// hash: finding it takes no probing and no comparison, and the whole structure is small enough to stay in cache.
/// </summary>
internal sealed unsafe class RankedBitmap
{
    private readonly long _start;
    private readonly ulong _length;
    private readonly ulong* _bits;
    private readonly int* _ranks;

    [MethodImpl(Hot.Loop)]
    private RankedBitmap(long* values, ulong* validity, int count, long start, ulong length, Arena arena)
    {
        (_start, _length) = (start, length);

        // The bit after the last is clear, and stands for every value outside the range.
        var words = (long)(length >> 6) + 1;
        _bits = arena.AllocateZeroed<ulong>(words);
        for (var row = 0; row < count; row++)
        {
            if (Bitmap.IsValid(validity, row))
            {
                Bitmap.Set(_bits, values[row] - start);
            }
        }

        _ranks = arena.Allocate<int>(words);
        var members = 0;
        for (var word = 0; word < words; word++)
        {
            _ranks[word] = members;
            members += BitOperations.PopCount(_bits[word]);
        }

        Count = members;
    }

    public int Count { get; }

    /// <summary>
    /// The set of the values that are not null, unless they are so far apart that a hash table is smaller.
    /// </summary>
    public static RankedBitmap? TryBuild(long* values, ulong* validity, int count, Arena arena)
    {
        var (min, max) = Integers.Range(values, validity, count);
        var length = min > max ? 0 : (Int128)max - min + 1;
        return length <= Math.Min(int.MaxValue, Math.Max(Math.Min(1L << 26, 4096L * count), 128L * count) + (1 << 16))
            ? new(values, validity, count, min, (ulong)length, arena)
            : null;
    }

    /// <summary>
    /// A bitmap of the values that are members. Offsets are clamped to the bit after the last, and the last step reads
    /// no more than the 64 bytes past the values that an arena allows.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public ulong* Test(long* values, int count, Arena scratch)
    {
        var results = scratch.Allocate<ulong>(Bitmap.Words(count));
        var row = 0;
        if (Avx512F.VL.IsSupported)
        {
            var (start, length) = (Vector512.Create(_start), Vector512.Create(_length));
            for (; row < count; row += 8)
            {
                // The range has at most 31 bits, so clamped offsets fit the gather's 32-bit lanes.
                var offsets = Avx512F.ConvertToVector256Int32(
                    Vector512.Min((Vector512.Load(values + row) - start).AsUInt64(), length));
                var words = Avx2.GatherVector256((int*)_bits, offsets >>> 5, 4);
                var tested = Avx2.ShiftLeftLogicalVariable(words, (~offsets & Vector256.Create(31)).AsUInt32());
                ((byte*)results)[row >> 3] = (byte)tested.ExtractMostSignificantBits();
            }
        }

        for (; row < count; row += 64)
        {
            var word = 0UL;
            for (var i = Math.Min(64, count - row) - 1; i >= 0; i--)
            {
                var offset = Math.Min((ulong)(values[row + i] - _start), _length);
                word = (word << 1) | ((_bits[offset >> 6] >> (int)offset) & 1);
            }

            results[row >> 6] = word;
        }

        return results;
    }

    /// <summary>The ranks of the selected values. They must be members, since nothing checks their range.</summary>
    [MethodImpl(Hot.Loop)]
    public Selection Ranks(long* values, Selection rows, Arena scratch)
    {
        var ranks = Selection.Allocate(rows.Count, scratch);
        for (var i = 0; i < rows.Count; i++)
        {
            var offset = values[rows.Rows[i]] - _start;
            ranks.Rows[i] = _ranks[offset >> 6]
                + BitOperations.PopCount(_bits[offset >> 6] & ((1UL << (int)offset) - 1));
        }

        return ranks;
    }
}
