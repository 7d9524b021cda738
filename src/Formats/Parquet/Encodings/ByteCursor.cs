using System.Runtime.CompilerServices;
using Frames.Formats.Files;

namespace Frames.Formats.Parquet.Encodings;

/// <summary>
/// The unread part of a page. Every decoder takes its bytes through this, which checks them against the page's end. A
/// page lies in a <see cref="NativeBuffer"/>, so the padding after any range that it hands out may be read too.
/// </summary>
internal unsafe struct ByteCursor(byte* start, long length)
{
    public byte* Next { get; private set; } = start;

    public byte* End { get; } = start + length;

    public readonly long Remaining => End - Next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Take(long count)
    {
        ReadErrors.Require((ulong)count <= (ulong)Remaining, "A page ends before its values do.");
        Next += count;
        return Next - count;
    }

    public ByteCursor Split(long count) => new(Take(count), count);

    /// <summary>The part that a 4-byte length precedes.</summary>
    public ByteCursor SplitPrefixed() => Split(*(uint*)Take(sizeof(uint)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadVarint()
    {
        ulong value = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = *Take(1);
            value |= (ulong)(next & 0x7F) << shift;
        }

        return value;
    }

    public long ReadSigned()
    {
        var zigzag = ReadVarint();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }
}
