using System.Runtime.InteropServices;

namespace Frames.Columnar.Memory;

/// <summary>
/// A block of native memory with undefined contents. A small one comes from the C allocator, a large one has pages of
/// its own, and those between come from a pool that the process shares, as it shares <c>ArrayPool</c>. Return each
/// buffer exactly once.
/// </summary>
internal readonly unsafe struct NativeBuffer
{
    public const int Alignment = 64;

    /// <summary>
    /// Bytes past <see cref="Length"/> that a kernel may read or write, so that its loop needs no tail.
    /// </summary>
    public const int Padding = 64;

    private const int LargestSmall = 8 << 10;

    private static readonly PagePool Pool = new();
    private static long s_rentedBytes;

    private readonly PagePool.Page? _page;

    private NativeBuffer(byte* start, long length, PagePool.Page? page = null)
    {
        Start = start;
        Length = length;
        _page = page;
        Interlocked.Add(ref s_rentedBytes, length);
    }

    /// <summary>The bytes that are rented and not yet returned, in the whole process.</summary>
    public static long RentedBytes => Volatile.Read(ref s_rentedBytes);

    public byte* Start { get; }

    /// <summary>The usable size: at least what was asked for, and a multiple of <see cref="Alignment"/>.</summary>
    public long Length { get; }

    public Span<byte> Span => new(Start, checked((int)Length));

    public static NativeBuffer Rent(long bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        if (bytes <= LargestSmall)
        {
            var length = Steps(bytes, Alignment) * Alignment;
            return new((byte*)NativeMemory.AlignedAlloc((nuint)(length + Padding), Alignment), length);
        }

        if (Steps(bytes + Padding, PagePool.Unit) is <= PagePool.UnitsInPage and var units)
        {
            var page = Pool.Rent((int)units, out var start);
            return new(start, (units * PagePool.Unit) - Padding, page);
        }

        var mapped = Steps(bytes + Padding, HugePages.Size) * HugePages.Size;
        return new(HugePages.Map(mapped), mapped - Padding);
    }

    /// <summary>Gives the memory back. Does nothing for a default buffer.</summary>
    public void Return()
    {
        Interlocked.Add(ref s_rentedBytes, -Length);
        if (_page is not null)
        {
            Pool.Return(_page, Start, (int)Steps(Length, PagePool.Unit));
        }
        else if (Length <= LargestSmall)
        {
            NativeMemory.AlignedFree(Start);
        }
        else
        {
            HugePages.Unmap(Start, Length + Padding);
        }
    }

    private static long Steps(long bytes, int step) => (bytes + step - 1) / step;
}
