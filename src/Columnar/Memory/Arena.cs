using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Memory;

/// <summary>
/// The owner of the memory behind vectors. Allocation bumps a pointer, and everything is freed together: an operator
/// resets its arena before each batch, so the same cache-warm bytes serve every batch, and a table of rows keeps its
/// arena until it is disposed. Whoever keeps an arena for long reports <see cref="Bytes"/> to a memory reservation.
/// Not safe for two threads at once.
/// </summary>
/// <param name="firstChunk">The bytes that will be allocated first, for a caller that knows.</param>
internal sealed unsafe class Arena(long firstChunk = 1024) : IDisposable
{
    private const int SmallestChunk = 4 * 1024;
    private const int LargestChunk = 512 * 1024;

    /// <summary>An allocation above this size has a buffer of its own, so that it can be freed early.</summary>
    public const int LargestShared = 128 * 1024;

    private readonly List<NativeBuffer> _chunks = [];
    private Dictionary<nint, NativeBuffer>? _large;
    private List<Arena>? _parts;
    private Arena? _whole;
    private int _chunksInUse;
    private byte* _next;
    private byte* _end;

    /// <summary>The native memory that this arena holds.</summary>
    public long Bytes { get; private set; }

    /// <summary>The most that it may hold. To ask for more throws an <see cref="ArenaFullException"/>.</summary>
    public long Limit { get; set; } = long.MaxValue;

    /// <summary>How often the arena has been reset.</summary>
    public int Generation { get; private set; }

    /// <summary>
    /// Room for some values, with undefined contents. It is aligned to 64 bytes and may be written up to the next
    /// multiple of 64 bytes, and read for 64 bytes past its end.
    /// </summary>
    public T* Allocate<T>(long count)
        where T : unmanaged
    {
        _next = (byte*)Align((long)_next);
        return (T*)AllocateUnaligned(Align(Math.Max(1, count * sizeof(T))));
    }

    public T* AllocateZeroed<T>(long count)
        where T : unmanaged
    {
        var values = Allocate<T>(count);
        NativeMemory.Clear(values, (nuint)(count * sizeof(T)));
        return values;
    }

    public Span<T> AllocateSpan<T>(int count)
        where T : unmanaged => new(Allocate<T>(count), count);

    /// <summary>
    /// Moves values to a larger allocation, whose rest is zeroed if asked. The old one is then invalid.
    /// </summary>
    public T* Grow<T>(T* values, long count, long newCount, bool zeroed = false)
        where T : unmanaged
    {
        var grown = Allocate<T>(newCount);
        NativeMemory.Copy(values, grown, (nuint)(count * sizeof(T)));
        if (zeroed)
        {
            NativeMemory.Clear(grown + count, (nuint)((newCount - count) * sizeof(T)));
        }

        Free(values);
        return grown;
    }

    /// <summary>Ends the life of one allocation. Its memory is released at once if it is large.</summary>
    public void Free(void* allocation)
    {
        if (_large is not null && _large.Remove((nint)allocation, out var buffer))
        {
            Release(buffer);
        }
    }

    /// <summary>An arena that counts as part of this one and ends with its allocations, or is freed before.</summary>
    public Arena NewPart()
    {
        (_parts ??= []).Add(new() { _whole = this });
        return _parts[^1];
    }

    public void Free(Arena part)
    {
        _parts?.Remove(part);
        part.Dispose();
    }

    /// <summary>A string that holds a copy of the bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StringView Copy(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length <= StringView.MaxInline)
        {
            return StringView.Inline(bytes);
        }

        var copy = AllocateUnaligned(bytes.Length);
        bytes.CopyTo(new(copy, bytes.Length));
        return StringView.Over(copy, bytes.Length);
    }

    /// <summary>
    /// Room for the bytes of a string. Fill it, then call <see cref="StringView.Over(ReadOnlySpan{byte})"/>.
    /// </summary>
    public Span<byte> AllocateBytes(int length) => new(AllocateUnaligned(length), length);

    /// <summary>Ends the life of all allocations, and keeps the small chunks for the next ones.</summary>
    public void Reset()
    {
        if (_large is { Count: > 0 })
        {
            foreach (var buffer in _large.Values)
            {
                Release(buffer);
            }

            _large.Clear();
        }

        _parts?.ForEach(part => part.Dispose());
        _parts?.Clear();
        Generation++;
        _chunksInUse = 0;
        _next = _end = null;
    }

    /// <summary>Releases all memory. The arena may be used again.</summary>
    public void Dispose()
    {
        Reset();
        _chunks.ForEach(Release);
        _chunks.Clear();
    }

    private static long Align(long bytes) => (bytes + NativeBuffer.Alignment - 1) & -NativeBuffer.Alignment;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte* AllocateUnaligned(long bytes)
    {
        if ((ulong)bytes > (ulong)(_end - _next) || bytes > LargestShared)
        {
            return AllocateElsewhere(bytes);
        }

        _next += bytes;
        return _next - bytes;
    }

    private byte* AllocateElsewhere(long bytes)
    {
        if (bytes is > LargestShared or < 0)
        {
            var own = Rent(bytes);
            (_large ??= []).Add((nint)own.Start, own);
            return own.Start;
        }

        NativeBuffer chunk;
        do
        {
            if (_chunksInUse == _chunks.Count)
            {
                // A share of what is held keeps the chunks few, and the unused end of the last one small.
                var usual = _chunks.Count == 0 ? firstChunk : Math.Clamp(Bytes / 4, SmallestChunk, LargestChunk);
                _chunks.Add(Rent(Math.Max(usual, bytes)));
            }

            chunk = _chunks[_chunksInUse++];
        }
        while (chunk.Length < bytes);

        _next = chunk.Start + bytes;
        _end = chunk.Start + chunk.Length;
        return chunk.Start;
    }

    private NativeBuffer Rent(long bytes)
    {
        var buffer = bytes <= Limit - Bytes ? NativeBuffer.Rent(bytes) : throw new ArenaFullException();
        Count(buffer.Length);
        return buffer;
    }

    private void Count(long bytes)
    {
        Bytes += bytes;
        _whole?.Count(bytes);
    }

    private void Release(NativeBuffer buffer)
    {
        Count(-buffer.Length);
        buffer.Return();
    }
}

/// <summary>Tells whoever set an <see cref="Arena.Limit"/> to try again with fewer rows.</summary>
internal sealed class ArenaFullException : OutOfMemoryException;
