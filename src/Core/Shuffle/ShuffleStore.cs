using Frames.Core.Execution;
using Frames.Core.IO;

namespace Frames.Core.Shuffle;

/// <summary>What one map task wrote.</summary>
internal interface IMapOutput : IDisposable
{
    /// <summary>The bytes for each reduce partition.</summary>
    long[] Sizes { get; }

    /// <inheritdoc cref="MapStatus.Rows"/>
    long Rows => 0;

    /// <summary>Writes a partition's pieces for <see cref="RemoteParts"/>, without the length that ends them.</summary>
    void Serve(int partition, Stream target, bool compress);
}

/// <summary>Owns the map outputs on one executor, and the files that a shuffle's map tasks share.</summary>
internal sealed class ShuffleStore(ScratchSpace scratch, MapOutputTracker tracker) : IDisposable
{
    private readonly Dictionary<int, Entry> _shuffles = [];
    private readonly Lock _lock = new();
    private bool _disposed;

    /// <summary>
    /// Takes over an output. A late task of a shuffle that has been removed has its output freed at once.
    /// </summary>
    public void Add(int shuffleId, long taskId, IMapOutput output)
    {
        lock (_lock)
        {
            if (EntryOf(shuffleId) is { } entry)
            {
                entry.Outputs.Add(taskId, output);
                return;
            }
        }

        output.Dispose();
    }

    /// <summary>The output of a map task that ran here.</summary>
    public TOutput Get<TOutput>(int shuffleId, long taskId)
        where TOutput : IMapOutput
    {
        lock (_lock)
        {
            return _shuffles.GetValueOrDefault(shuffleId)?.Outputs.GetValueOrDefault(taskId) is TOutput output
                ? output
                : throw new IOException("It is gone.");
        }
    }

    /// <summary>Gives up an output, which the caller then owns.</summary>
    public IMapOutput Take(int shuffleId, long taskId)
    {
        lock (_lock)
        {
            var output = Get<IMapOutput>(shuffleId, taskId);
            _shuffles[shuffleId].Outputs.Remove(taskId);
            return output;
        }
    }

    /// <summary>Writes parts of a shuffle for a task on another executor.</summary>
    public void Serve(int shuffleId, IEnumerable<MapPart> parts, Stream target, bool compress)
    {
        foreach (var (taskId, partition) in parts)
        {
            Get<IMapOutput>(shuffleId, taskId).Serve(partition, target, compress);
            RemoteParts.WriteLength(target, 0);
        }
    }

    /// <summary>
    /// This executor's one instance of something that its tasks make from a shuffle, such as the hash table of a
    /// broadcast join, for each key. It is disposed of with the shuffle. Creating it holds a lock, so must be quick.
    /// </summary>
    public T Attached<T>(int shuffleId, long key, Func<T> create)
        where T : IDisposable
    {
        lock (_lock)
        {
            var entry = EntryOf(shuffleId) ?? throw new OperationCanceledException("The shuffle has been removed.");
            return (T)(entry.Attached.GetValueOrDefault(key) ?? (entry.Attached[key] = create()));
        }
    }

    /// <summary>One of the files to which all of a shuffle's map tasks append. A lost one is replaced.</summary>
    /// <returns>Null once the shuffle has been removed.</returns>
    public ScratchFile? SharedFile(int shuffleId, int index)
    {
        lock (_lock)
        {
            if (EntryOf(shuffleId) is not { } entry)
            {
                return null;
            }

            if (!entry.Current.TryGetValue(index, out var file) || !File.Exists(file.Path))
            {
                entry.Files.Add(entry.Current[index] = file = scratch.CreateFile($"shuffle-{shuffleId}"));
            }

            return file;
        }
    }

    public void Remove(int shuffleId)
    {
        Entry? entry;
        lock (_lock)
        {
            _shuffles.Remove(shuffleId, out entry);
        }

        entry?.Free();
    }

    public void Dispose()
    {
        int[] shuffleIds;
        lock (_lock)
        {
            _disposed = true;
            shuffleIds = [.. _shuffles.Keys];
        }

        Array.ForEach(shuffleIds, Remove);
    }

    private Entry? EntryOf(int shuffleId)
    {
        if (!_shuffles.TryGetValue(shuffleId, out var entry) && !_disposed && tracker.IsRegistered(shuffleId))
        {
            _shuffles[shuffleId] = entry = new Entry();
        }

        return entry;
    }

    private sealed class Entry
    {
        public Dictionary<long, IMapOutput> Outputs { get; } = [];

        public Dictionary<int, ScratchFile> Current { get; } = [];

        public List<ScratchFile> Files { get; } = [];

        public Dictionary<long, IDisposable> Attached { get; } = [];

        public void Free()
        {
            foreach (var held in Attached.Values.Concat(Outputs.Values))
            {
                held.Dispose();
            }

            Files.ForEach(file => file.Dispose());
        }
    }
}
