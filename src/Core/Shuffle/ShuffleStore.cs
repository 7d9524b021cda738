using Frames.Core.IO;

namespace Frames.Core.Shuffle;

/// <summary>What one map task wrote.</summary>
internal interface IMapOutput : IDisposable
{
    /// <summary>The bytes for each reduce partition.</summary>
    long[] Sizes { get; }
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

    /// <summary>The current output of a map task. Throws <see cref="FetchFailedException"/> if there is none.</summary>
    public (TOutput Output, MapStatus Status) Get<TOutput>(int shuffleId, int map)
        where TOutput : IMapOutput
    {
        var status = tracker.Find(shuffleId, map);
        lock (_lock)
        {
            return status is not null
                && _shuffles.GetValueOrDefault(shuffleId)?.Outputs.GetValueOrDefault(status.TaskId) is TOutput output
                    ? (output, status)
                    : throw new FetchFailedException(shuffleId, map, status);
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

        public void Free()
        {
            foreach (var output in Outputs.Values)
            {
                output.Dispose();
            }

            Files.ForEach(file => file.Dispose());
        }
    }
}
