using System.Runtime.InteropServices;
using Frames.Core.IO;
using Frames.Core.Memory;
using Frames.Core.Serialization;

namespace Frames.Core.Storage;

/// <summary>
/// The items of a cached partition while they are in memory. They are added, sealed, and then only read.
/// </summary>
internal interface IBlockContent<T> : IDisposable
{
    void Add(T item);

    void Seal();

    long Measure();

    IEnumerable<T> Read(TaskContext task);

    void WriteTo(ScratchFile file);
}

internal sealed class ObjectContent<T> : IBlockContent<T>
{
    private readonly List<T> _items = [];

    public void Add(T item) => _items.Add(item);

    public void Seal() => _items.TrimExcess();

    public long Measure() => SizeEstimator.OfAll<T>(CollectionsMarshal.AsSpan(_items));

    public IEnumerable<T> Read(TaskContext task) => _items;

    public void WriteTo(ScratchFile file)
    {
        using var stream = file.OpenWrite();
        Serializer<T>.Default.WriteAll(_items, stream);
    }

    public void Dispose() => _items.Clear();
}

/// <summary>Items as the frames that a file would hold, each in an array or in native memory.</summary>
internal sealed unsafe class SerializedContent<T> : IBlockContent<T>
{
    private readonly List<(byte[]? Array, nint Address, int Length)> _frames = [];
    private readonly ByteWriter _record = new();
    private readonly FrameOutputStream _stream;
    private readonly bool _offHeap;
    private long _size;

    public SerializedContent(bool offHeap, bool compress)
    {
        _offHeap = offHeap;
        _stream = new FrameOutputStream(Keep, compress);
    }

    public void Add(T item)
    {
        Serializer<T>.Default.Write(_record, item);
        _record.DrainTo(_stream);
    }

    public void Seal() => _stream.Dispose();

    public long Measure() => _size;

    public IEnumerable<T> Read(TaskContext task) =>
        Serializer<T>.Default.ReadAll(() => new FrameInputStream(new Reader(this), _size), task);

    public void WriteTo(ScratchFile file)
    {
        for (var index = 0; index < _frames.Count; index++)
        {
            file.Append(Frame(index));
        }
    }

    public void Dispose()
    {
        _stream.Dispose();
        _frames.ForEach(frame => NativeMemory.Free((void*)frame.Address));
        _frames.Clear();
    }

    // Native memory was allocated with exactly this length, and is freed only once no reader has the block pinned.
    private Span<byte> Frame(int index) =>
        _frames[index].Array ?? new Span<byte>((void*)_frames[index].Address, _frames[index].Length);

    private void Keep(ReadOnlySpan<byte> frame)
    {
        _frames.Add(_offHeap
            ? (null, (nint)NativeMemory.Alloc((nuint)frame.Length), frame.Length)
            : (new byte[frame.Length], 0, frame.Length));
        frame.CopyTo(Frame(_frames.Count - 1));
        _size += frame.Length;
    }

    private sealed class Reader(SerializedContent<T> content) : SequentialStream
    {
        private int _frame;
        private int _offset;

        public override bool CanRead => true;

        public override int Read(Span<byte> buffer)
        {
            var rest = _frame < content._frames.Count ? content.Frame(_frame)[_offset..] : [];
            var count = Math.Min(rest.Length, buffer.Length);
            rest[..count].CopyTo(buffer);
            (_frame, _offset) = count == rest.Length ? (_frame + 1, 0) : (_frame, _offset + count);
            return count;
        }
    }
}
