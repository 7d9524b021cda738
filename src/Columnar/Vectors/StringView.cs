using System.Buffers.Binary;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames.Columnar.Vectors;

/// <summary>
/// A string or binary value in Arrow's 16-byte view layout: the length, then either the bytes themselves (up to 12,
/// padded with zeros) or their first four and where the rest is. Where Arrow has a buffer number and an offset this
/// has an address, so views move between vectors without being rewritten. The default value is the empty string.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct StringView : IEquatable<StringView>, IComparable<StringView>
{
    public const int MaxInline = 12;

    /// <summary>The length, and above it the first four bytes.</summary>
    public readonly ulong Head;

    /// <summary>The next eight bytes of a short string, or the address of a long one.</summary>
    public readonly ulong Tail;

    private StringView(ulong head, ulong tail)
    {
        Head = head;
        Tail = tail;
    }

    public int Length => (int)Head;

    public bool IsInline => Length <= MaxInline;

    /// <summary>The bytes. Those of a short string lie in the view itself, so the span must not outlive it.</summary>
    [UnscopedRef]
    public ReadOnlySpan<byte> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(
            ref IsInline ? ref Unsafe.Add(ref Unsafe.As<ulong, byte>(ref Unsafe.AsRef(in Head)), 4) : ref *(byte*)Tail,
            Length);
    }

    /// <summary>The first four bytes as a number that orders as they do.</summary>
    public uint OrderedPrefix => BinaryPrimitives.ReverseEndianness((uint)(Head >> 32));

    /// <summary>A view of bytes in a padded native buffer, from which it reads 12 bytes whatever the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StringView Over(byte* bytes, int length)
    {
        var head = (uint)length | ((ulong)*(uint*)bytes << 32);
        if (length > MaxInline)
        {
            return new(head, (ulong)bytes);
        }

        return length > 4
            ? new(head, *(ulong*)(bytes + 4) & (ulong.MaxValue >> (96 - (8 * length))))
            : new(head & (ulong.MaxValue >> (32 - (8 * length))), 0);
    }

    /// <summary>
    /// A view of bytes that, unless they fit inline, lie in native memory: in an arena or another view.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StringView Over(ReadOnlySpan<byte> bytes) => bytes.Length <= MaxInline
        ? Inline(bytes)
        : Over((byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes)), bytes.Length);

    /// <summary>A view that holds up to 12 bytes itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StringView Inline(ReadOnlySpan<byte> bytes)
    {
        // The loads overlap, so that none passes the end and no length needs a loop.
        Debug.Assert(bytes.Length <= MaxInline, "The bytes fit the view.");
        var length = bytes.Length;
        ref var first = ref MemoryMarshal.GetReference(bytes);
        if (length < 4)
        {
            var few = length == 0 ? 0 : first | (Unsafe.Add(ref first, length >> 1) << (8 * (length >> 1)))
                | (Unsafe.Add(ref first, length - 1) << (8 * (length - 1)));
            return new((uint)length | ((ulong)few << 32), 0);
        }

        var tail = length > 8
            ? Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref first, length - 8)) >> (8 * (12 - length))
            : (ulong)Unsafe.ReadUnaligned<uint>(ref Unsafe.Add(ref first, length - 4)) >> (8 * (8 - length));
        return new((uint)length | ((ulong)Unsafe.ReadUnaligned<uint>(ref first) << 32), tail);
    }

    /// <summary>A range of this string's bytes, without copying them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StringView Slice(int start, int length) => Over(Span.Slice(start, length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Equals(StringView other) => Head == other.Head && (Tail == other.Tail
        || (!IsInline && new ReadOnlySpan<byte>((byte*)Tail, Length).SequenceEqual(new((byte*)other.Tail, Length))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CompareTo(StringView other) => OrderedPrefix != other.OrderedPrefix
        ? (OrderedPrefix < other.OrderedPrefix ? -1 : 1)
        : Span.SequenceCompareTo(other.Span);

    public override bool Equals(object? obj) => obj is StringView other && Equals(other);

    public override int GetHashCode() => (int)Kernels.Hashing.Of(this);

    public override string ToString() => Utf8Text.Decode(Span);

    public static bool operator ==(StringView left, StringView right) => left.Equals(right);

    public static bool operator !=(StringView left, StringView right) => !left.Equals(right);
}
