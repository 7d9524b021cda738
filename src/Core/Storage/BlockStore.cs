using Frames.Core.IO;
using Frames.Core.Memory;

namespace Frames.Core.Storage;

/// <summary>The cached partitions on one executor.</summary>
internal sealed class BlockStore(MemoryManager memory, ScratchSpace scratch) : IDisposable
{
    private readonly Dictionary<(int Rdd, int Partition), IDisposable> _blocks = [];
    private readonly Lock _lock = new();

    /// <summary>
    /// Reads a partition from the cache, or computes it and caches it as far as the level and the room allow.
    /// </summary>
    public IEnumerable<T> GetOrCompute<T>(Rdd<T> rdd, int partition, TaskContext task, Func<IEnumerable<T>> compute)
    {
        var level = rdd.StorageLevel;
        if (Find<T>((rdd.Id, partition))?.Read(task) is { } cached)
        {
            return cached;
        }

        var block = new CachedBlock<T>(rdd.Id, level, memory, scratch);
        var published = false;
        task.OnCompletion(() =>
        {
            if (!published)
            {
                block.Dispose();
            }
        });

        var (items, isWhole) = block.Fill(task.Own(compute().GetEnumerator()), task);
        published = isWhole && Publish(rdd, partition, block);
        return items;
    }

    public void RemoveRdd(int rddId) => RemoveWhere(id => id == rddId);

    public void Dispose() => RemoveWhere(_ => true);

    private CachedBlock<T>? Find<T>((int, int) key)
    {
        lock (_lock)
        {
            return (CachedBlock<T>?)_blocks.GetValueOrDefault(key);
        }
    }

    private bool Publish(Rdd rdd, int partition, IDisposable block)
    {
        IDisposable? replaced;
        lock (_lock)
        {
            if (rdd.StorageLevel == StorageLevel.None)
            {
                return false;
            }

            _blocks.Remove((rdd.Id, partition), out replaced);
            _blocks.Add((rdd.Id, partition), block);
        }

        replaced?.Dispose();
        return true;
    }

    private void RemoveWhere(Func<int, bool> matches)
    {
        List<KeyValuePair<(int Rdd, int Partition), IDisposable>> removed;
        lock (_lock)
        {
            removed = [.. _blocks.Where(entry => matches(entry.Key.Rdd))];
            removed.ForEach(entry => _blocks.Remove(entry.Key));
        }

        removed.ForEach(entry => entry.Value.Dispose());
    }
}
