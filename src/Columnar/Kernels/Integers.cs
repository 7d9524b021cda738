using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>
/// Reads integer columns of every width as 64-bit, so that the code above needs one loop and not four.
/// </summary>
internal static unsafe class Integers
{
    /// <summary>The slots of a flat vector of integers. They are the vector's own if it is 64-bit already.</summary>
    public static long* AsInt64(ColumnVector flat, Arena arena) => flat.Physical switch
    {
        PhysicalType.Int64 => (long*)flat.Data,
        PhysicalType.Int32 => Widen((int*)flat.Data, flat.Length, arena),
        PhysicalType.Int16 => Widen((short*)flat.Data, flat.Length, arena),
        _ => Widen((sbyte*)flat.Data, flat.Length, arena),
    };

    /// <summary>A vector of an integer type, from values that fit it. It shares their memory if it is 64-bit.</summary>
    public static ColumnVector FromInt64(DataType type, long* values, int count, Arena arena) =>
        new(type, type.Physical, count, Narrow(values, count, type.Physical, arena), null);

    /// <summary>Slots of an integer width, for values that fit it. They are the same slots if it is 64 bits.</summary>
    public static void* Narrow(long* values, int count, PhysicalType physical, Arena arena) => physical switch
    {
        PhysicalType.Int64 => values,
        PhysicalType.Int32 => Narrow<int>(values, count, arena),
        PhysicalType.Int16 => Narrow<short>(values, count, arena),
        _ => Narrow<sbyte>(values, count, arena),
    };

    /// <summary>
    /// The least and greatest of the values that are not null. With none, the least is above the greatest.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public static (long Min, long Max) Range(long* values, ulong* validity, int count)
    {
        var (min, max) = (long.MaxValue, long.MinValue);
        var i = 0;
        if (Vector.IsHardwareAccelerated && validity == null)
        {
            var (mins, maxes) = (new Vector<long>(min), new Vector<long>(max));
            for (; i <= count - Vector<long>.Count; i += Vector<long>.Count)
            {
                mins = Vector.Min(mins, Vector.Load(values + i));
                maxes = Vector.Max(maxes, Vector.Load(values + i));
            }

            for (var lane = 0; lane < Vector<long>.Count; lane++)
            {
                (min, max) = (Math.Min(min, mins[lane]), Math.Max(max, maxes[lane]));
            }
        }

        for (; i < count; i++)
        {
            if (Bitmap.IsValid(validity, i))
            {
                (min, max) = (Math.Min(min, values[i]), Math.Max(max, values[i]));
            }
        }

        return (min, max);
    }

    /// <summary>A bound on the values' size: each lies in the range from -2^bits to 2^bits - 1.</summary>
    [MethodImpl(Hot.Loop)]
    public static int MagnitudeBits(long* values, int count)
    {
        var all = 0L;
        var i = 0;
        if (Vector.IsHardwareAccelerated)
        {
            var lanes = Vector<long>.Zero;
            for (; i <= count - Vector<long>.Count; i += Vector<long>.Count)
            {
                var value = Vector.Load(values + i);
                lanes |= value ^ (value >> 63);
            }

            for (var lane = 0; lane < Vector<long>.Count; lane++)
            {
                all |= lanes[lane];
            }
        }

        for (; i < count; i++)
        {
            all |= values[i] ^ (values[i] >> 63);
        }

        return 64 - BitOperations.LeadingZeroCount((ulong)all);
    }

    [MethodImpl(Hot.Loop)]
    private static void* Narrow<T>(long* values, int count, Arena arena)
        where T : unmanaged, IBinaryInteger<T>
    {
        var narrow = arena.Allocate<T>(count);
        for (var i = 0; i < count; i++)
        {
            narrow[i] = T.CreateTruncating(values[i]);
        }

        return narrow;
    }

    [MethodImpl(Hot.Loop)]
    private static long* Widen<T>(T* values, int count, Arena arena)
        where T : unmanaged, IBinaryInteger<T>
    {
        var wide = arena.Allocate<long>(count);
        var i = 0;
        if (Vector.IsHardwareAccelerated && typeof(T) == typeof(int))
        {
            for (; i <= count - Vector<int>.Count; i += Vector<int>.Count)
            {
                Vector.Widen(Vector.Load((int*)values + i), out var low, out var high);
                low.Store(wide + i);
                high.Store(wide + i + Vector<long>.Count);
            }
        }

        for (; i < count; i++)
        {
            wide[i] = long.CreateTruncating(values[i]);
        }

        return wide;
    }
}
