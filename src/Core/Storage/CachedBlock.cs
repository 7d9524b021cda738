using Frames.Core.IO;
using Frames.Core.Memory;
using Frames.Core.Serialization;

namespace Frames.Core.Storage;

/// <summary>
/// One cached partition: in memory, on disk, or dropped. A task that reads it pins it until it has read it all or has
/// ended, and a pinned block is neither evicted nor freed.
/// </summary>
internal sealed class CachedBlock<T> : ICachedBlock
{
    private readonly Lock _lock = new();
    private readonly StorageLevel _level;
    private readonly MemoryManager _memory;
    private readonly ScratchSpace _scratch;
    private readonly StorageLease _lease;
    private IBlockContent<T>? _content;
    private ScratchFile? _file;
    private int _pins;
    private bool _disposed;

    public CachedBlock(int rddId, StorageLevel level, MemoryManager memory, ScratchSpace scratch)
    {
        (_level, _memory, _scratch) = (level, memory, scratch);
        _lease = new StorageLease(rddId, _ => Evict());
        _content = level.Deserialized
            ? new ObjectContent<T>()
            : new SerializedContent<T>(level.UseOffHeap, scratch.Compresses);
    }

    public long Bytes => _file?.Length ?? _lease.Size;

    /// <summary>
    /// Stores the items, and returns them to be read. If they fit nowhere, the block is not whole: it holds the first
    /// items only, and the rest are computed as they are read.
    /// </summary>
    public (IEnumerable<T> Items, bool IsWhole) Fill(IEnumerator<T> items, TaskContext task)
    {
        var pin = task.Own(TryPin()!);
        var isWhole = _level.UseMemory && Unroll(items);
        _content!.Seal();
        if (isWhole)
        {
            _memory.Book(_lease, _content.Measure() - _lease.Size);
        }
        else if (_level.UseDisk)
        {
            MoveToDisk(Remaining(items));
        }
        else
        {
            return (ReadPinned(pin, task, dropAfter: true).Concat(Remaining(items)), false);
        }

        return (ReadPinned(pin, task), true);
    }

    /// <summary>The items, or null if they have been dropped.</summary>
    public IEnumerable<T>? Read(TaskContext task)
    {
        _memory.Touch(_lease);
        return TryPin() is { } pin ? ReadPinned(task.Own(pin), task) : null;
    }

    public bool TryServe(Stream target, TaskContext task)
    {
        var items = Read(task);
        Serializer<T>.Default.WriteAll(items ?? [], target);
        return items is not null;
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            if (_pins == 0)
            {
                FreeMemory();
                _file?.Dispose();
            }
        }
    }

    private bool Unroll(IEnumerator<T> items)
    {
        var tracker = new SizeTracker();
        while (items.MoveNext())
        {
            _content!.Add(items.Current);
            if (tracker.Update())
            {
                _memory.Book(_lease, tracker.Project(_content.Measure()) - _lease.Size);
                if (!_memory.MakeRoom(_lease))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static IEnumerable<T> Remaining(IEnumerator<T> items)
    {
        while (items.MoveNext())
        {
            yield return items.Current;
        }
    }

    private Pin? TryPin()
    {
        lock (_lock)
        {
            if (_disposed || (_content is null && !File.Exists(_file?.Path)))
            {
                return null;
            }

            _pins++;
            return new Pin(this);
        }
    }

    private IEnumerable<T> ReadPinned(Pin pin, TaskContext task, bool dropAfter = false)
    {
        ObjectDisposedException.ThrowIf(pin.IsReleased, this);
        using (pin)
        {
            using var items = (_content?.Read(task) ?? Serializer<T>.Default.ReadAll(OpenFile, task)).GetEnumerator();
            while (Advance(items))
            {
                task.CancellationToken.ThrowIfCancellationRequested();
                yield return items.Current;
            }
        }

        if (dropAfter)
        {
            Dispose();
        }
    }

    // A damaged block fails this task, and is dropped so that the next attempt computes it again.
    private bool Advance(IEnumerator<T> items)
    {
        try
        {
            return items.MoveNext();
        }
        catch (Exception cause) when (cause is IOException or InvalidDataException)
        {
            Dispose();
            throw new FramesException(
                "CACHED_BLOCK_LOST", $"A cached partition cannot be read. {cause.Message}", cause);
        }
    }

    private FrameInputStream OpenFile() => _file!.OpenRead(0, _file.Length);

    private void Evict()
    {
        lock (_lock)
        {
            if (_pins > 0 || _content is null)
            {
                return;
            }

            try
            {
                if (_level.UseDisk)
                {
                    MoveToDisk([]);
                }
            }
            catch (FramesException)
            {
                // The task that wants the room is not to blame for a block that cannot be written. Lineage restores it.
            }

            FreeMemory();
        }
    }

    private void MoveToDisk(IEnumerable<T> rest)
    {
        var file = _scratch.CreateFile("cache");
        try
        {
            _content!.WriteTo(file);
            FreeMemory();
            using (var stream = file.OpenWrite())
            {
                Serializer<T>.Default.WriteAll(rest, stream);
            }

            file.Rest();
            _file = file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private void FreeMemory()
    {
        _content?.Dispose();
        _content = null;
        _memory.Book(_lease, -_lease.Size);
    }

    private sealed class Pin(CachedBlock<T> block) : IDisposable
    {
        public bool IsReleased { get; private set; }

        public void Dispose()
        {
            lock (block._lock)
            {
                if (!IsReleased && --block._pins == 0 && block._disposed)
                {
                    block.Dispose();
                }

                IsReleased = true;
            }
        }
    }
}
