using System.Numerics;
using System.Runtime.InteropServices;

namespace Frames.Columnar.Memory;

/// <summary>
/// A block of native memory from a pool that the process shares, as it shares <c>ArrayPool</c>. Fresh memory costs a
/// page fault for every 4 KB, which is more than most kernels spend on the data. The contents start undefined.
/// Return each buffer exactly once.
/// </summary>
internal readonly unsafe struct NativeBuffer
{
    public const int Alignment = 64;

    /// <summary>
    /// Bytes past <see cref="Length"/> that a kernel may read or write, so that its loop needs no tail.
    /// </summary>
    public const int Padding = 64;

    private const int SmallestSize = 1024;
    private const long MostIdleBytes = 128 << 20;

    private static readonly Stack<nint>?[] Idle = new Stack<nint>?[64 * 4];
    private static readonly Lock Gate = new();
    private static long s_idleBytes;
    private static long s_rentedBytes;

    private NativeBuffer(byte* start, long length)
    {
        Start = start;
        Length = length;
    }

    /// <summary>The bytes that are rented and not yet returned, in the whole process.</summary>
    public static long RentedBytes => Volatile.Read(ref s_rentedBytes);

    public byte* Start { get; }

    /// <summary>The usable size, which is at least what was asked for.</summary>
    public long Length { get; }

    public Span<byte> Span => new(Start, checked((int)Length));

    public static NativeBuffer Rent(long bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        var (sizeClass, length) = Classify(bytes);
        lock (Gate)
        {
            if (Idle[sizeClass] is { Count: > 0 } idle)
            {
                s_idleBytes -= length;
                s_rentedBytes += length;
                return new((byte*)idle.Pop(), length);
            }

            // The sizes in use have changed, so idle buffers make room instead of adding to the process's peak.
            Trim(Math.Min(s_idleBytes, MostIdleBytes - length));
            var start = (byte*)NativeMemory.AlignedAlloc((nuint)(length + Padding), Alignment);
            s_rentedBytes += length;
            return new(start, length);
        }
    }

    /// <summary>Gives the memory back. Does nothing for a default buffer.</summary>
    public void Return()
    {
        if (Start == null)
        {
            return;
        }

        lock (Gate)
        {
            s_rentedBytes -= Length;
            s_idleBytes += Length;
            (Idle[Classify(Length).Class] ??= new()).Push((nint)Start);
            Trim(MostIdleBytes);
        }
    }

    /// <summary>Frees idle buffers, the largest first, until they take no more than the given room.</summary>
    private static void Trim(long bytes)
    {
        for (var sizeClass = Idle.Length - 1; s_idleBytes > bytes && sizeClass >= 0; sizeClass--)
        {
            while (s_idleBytes > bytes && Idle[sizeClass] is { Count: > 0 } idle)
            {
                NativeMemory.AlignedFree((void*)idle.Pop());
                s_idleBytes -= SizeOf(sizeClass);
            }
        }
    }

    /// <summary>Sizes go up in four steps for each doubling, so less than a fifth of a buffer is wasted.</summary>
    private static (int Class, long Length) Classify(long bytes)
    {
        var below = Math.Max(bytes, SmallestSize) - 1;
        var shift = BitOperations.Log2((ulong)below) - 2;
        var sizeClass = (shift * 4) + (int)(below >> shift) - 4;
        return (sizeClass, SizeOf(sizeClass));
    }

    private static long SizeOf(int sizeClass) => (5L + (sizeClass % 4)) << (sizeClass / 4);
}
