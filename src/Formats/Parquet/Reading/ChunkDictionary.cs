using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Frames.Columnar.Kernels;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Encodings;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// A chunk's dictionary. All batches of the chunk are coded against the same vector, so that work on it is done once.
/// It gains an entry for null only if the chunk has nulls.
/// </summary>
internal sealed unsafe class ChunkDictionary(ColumnVector values, Arena owner)
{
    private readonly int _count = values.Length;

    public ColumnVector Entries { get; private set; } = values;

    /// <summary>The index that stands for null. Asking for it adds the entry.</summary>
    public int IndexOfNull()
    {
        if (Entries.Length == _count)
        {
            var validity = Bitmap.Allocate(_count + 1, set: true, owner);
            Bitmap.Clear(validity, _count);
            var width = Entries.Physical.Width();
            var slots = owner.Allocate<byte>((_count + 1L) * width);
            Buffer.MemoryCopy(Entries.Data, slots, (long)_count * width, (long)_count * width);
            new Span<byte>(slots + ((long)_count * width), width).Clear();
            Entries = new ColumnVector(Entries.Type, Entries.Physical, _count + 1, slots, validity);
        }

        return _count;
    }

    /// <summary>Decodes indices, and checks that each names an entry.</summary>
    [MethodImpl(Hot.Loop)]
    public int* ReadIndices(ref HybridDecoder decoder, int count, Arena arena)
    {
        var indices = arena.Allocate<int>(count + HybridDecoder.Slack);
        decoder.Read(indices, count);
        Vector512<int>.Zero.Store(indices + count);
        var greatest = Vector512<uint>.Zero;
        for (var i = 0; i < count; i += Vector512<uint>.Count)
        {
            greatest = Vector512.Max(greatest, Vector512.Load((uint*)indices + i));
        }

        ReadErrors.Require(
            count == 0 || Vector512.LessThanAll(greatest, Vector512.Create((uint)_count)),
            "A page refers to a value that its dictionary lacks.");
        return indices;
    }
}
