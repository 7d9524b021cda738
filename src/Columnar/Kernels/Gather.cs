using System.Runtime.CompilerServices;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>Copies selected slots side by side. Callers pass only row numbers that lie within the source.</summary>
internal static unsafe class Gather
{
    public static void Slots(byte* source, int width, Selection rows, byte* target)
    {
        switch (width)
        {
            case 1:
                Values(source, rows, target);
                break;
            case 2:
                Values((short*)source, rows, (short*)target);
                break;
            case 4:
                Values((int*)source, rows, (int*)target);
                break;
            case 8:
                Values((long*)source, rows, (long*)target);
                break;
            case 16:
                Values((StringView*)source, rows, (StringView*)target);
                break;
        }
    }

    [MethodImpl(Hot.Loop)]
    public static void Values<T>(T* source, Selection selection, T* target)
        where T : unmanaged
    {
        var rows = (uint*)selection.Rows;
        nint count = selection.Count;
        nint i = 0;
        for (; i + 4 <= count; i += 4)
        {
            target[i] = source[rows[i]];
            target[i + 1] = source[rows[i + 1]];
            target[i + 2] = source[rows[i + 2]];
            target[i + 3] = source[rows[i + 3]];
        }

        for (; i < count; i++)
        {
            target[i] = source[rows[i]];
        }
    }

    /// <summary>The validity of the selected rows, or null if none of them is null.</summary>
    [MethodImpl(Hot.Loop)]
    public static ulong* Validity(ulong* source, Selection selection, Arena arena)
    {
        if (source == null)
        {
            return null;
        }

        var target = arena.Allocate<ulong>(Bitmap.Words(selection.Count));
        var anyNull = 0UL;
        for (var start = 0; start < selection.Count; start += 64)
        {
            var rows = selection.Rows + start;
            var nulls = 0UL;
            for (var i = Math.Min(64, selection.Count - start) - 1; i >= 0; i--)
            {
                nulls = (nulls << 1) | (~(source[rows[i] >> 6] >> rows[i]) & 1);
            }

            target[start >> 6] = ~nulls;
            anyNull |= nulls;
        }

        return anyNull == 0 ? null : target;
    }
}
