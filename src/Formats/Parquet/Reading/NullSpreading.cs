using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Frames.Columnar.Kernels;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// A page holds only the values that are not null. These loops move them to their rows. They work in whole vectors,
/// and so read and write into the padding that arena allocations and pages have.
/// </summary>
internal static unsafe class NullSpreading
{
    /// <summary>A bit for each level that equals the given one. The bits past the last level are clear.</summary>
    [MethodImpl(Hot.Loop)]
    public static ulong* Validity(int* levels, int defined, int count, Arena arena)
    {
        var validity = Bitmap.Allocate(count, set: false, arena);
        var wanted = Vector256.Create(defined);
        for (var i = 0; i < count; i += 8)
        {
            ((byte*)validity)[i >> 3] =
                (byte)Vector256.Equals(Vector256.Load(levels + i), wanted).ExtractMostSignificantBits();
        }

        validity[(count - 1) >> 6] &= ulong.MaxValue >> -count;
        return validity;
    }

    /// <summary>Dictionary indices for all rows, with the given one for those that are null.</summary>
    [MethodImpl(Hot.Loop)]
    public static int* Indices(int* dense, ulong* validity, int count, int ofNull, Arena arena)
    {
        var target = arena.Allocate<int>(count);
        if (!Avx512F.IsSupported)
        {
            Spread(dense, validity, count, ofNull, target);
            return target;
        }

        var lanes = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        for (var i = 0; i < count; i += 16)
        {
            int bits = ((ushort*)validity)[i >> 4];
            var mask = Vector512.Equals(Vector512.Create(bits) & lanes, lanes);
            Avx512F.Expand(Vector512.Create(ofNull), mask, Vector512.Load(dense)).Store(target + i);
            dense += BitOperations.PopCount((uint)bits);
        }

        return target;
    }

    /// <summary>A flat vector of all rows, with zero under each null.</summary>
    public static ColumnVector Values(ColumnVector dense, ulong* validity, int count, Arena arena)
    {
        var width = dense.Physical.Width();
        var target = arena.Allocate<byte>((long)count * width);
        switch (width)
        {
            case 1:
                Spread(dense.Data, validity, count, default, target);
                break;
            case 2:
                Spread((short*)dense.Data, validity, count, default, (short*)target);
                break;
            case 4:
                target = (byte*)Indices((int*)dense.Data, validity, count, 0, arena);
                break;
            case 8:
                Spread((long*)dense.Data, validity, count, default, (long*)target);
                break;
            default:
                Spread((StringView*)dense.Data, validity, count, default, (StringView*)target);
                break;
        }

        return new ColumnVector(dense.Type, dense.Physical, count, target, validity);
    }

    [MethodImpl(Hot.Loop)]
    private static void Spread<T>(T* dense, ulong* validity, int count, T filler, T* target)
        where T : unmanaged
    {
        new Span<T>(target, count).Fill(filler);
        for (var word = 0; word < Bitmap.Words(count); word++, target += 64)
        {
            for (var bits = validity[word]; bits != 0; bits &= bits - 1)
            {
                target[BitOperations.TrailingZeroCount(bits)] = *dense++;
            }
        }
    }
}
