using Frames.Core.Memory;

namespace Frames.Core.Files.Remote;

/// <summary>
/// The first reads of tasks that will run in this process, started while earlier stages run. Each is known by the item
/// that needs it, whose task takes it over.
/// </summary>
internal sealed class EarlyReads(MemoryManager manager) : IDisposable
{
    private const long MostBytes = 64 << 20;
    private const long BytesForEachTask = 8 << 20;
    private const int ItemsForEachTask = 16;

    private readonly MemoryReservation _memory = new(manager, task: null, "Early remote reads");
    private readonly Dictionary<object, (RemoteFile File, long Bytes)> _started =
        new(ReferenceEqualityComparer.Instance);

    /// <summary>Starts on the first items of one task, as far as there is room.</summary>
    public void Start(IEnumerable<RemoteRead> reads)
    {
        lock (_started)
        {
            var left = Math.Min(BytesForEachTask, Math.Min(MostBytes, manager.Budget / 16) - _memory.Size);
            foreach (var (item, file, ranges) in reads.Take(ItemsForEachTask))
            {
                var bytes = Math.Min(left, ranges.Sum(range => range.Length));
                if (left <= 0 || file.Store is not ObjectStore store || !_memory.TryGrow(bytes))
                {
                    return;
                }

                _started.Add(item, (new RemoteFile(store, file), bytes));
                _started[item].File.Expect(ranges, bytes);
                left -= bytes;
            }
        }
    }

    public RemoteFile? Take(object item)
    {
        lock (_started)
        {
            _memory.Shrink(_started.Remove(item, out var started) ? started.Bytes : 0);
            return started.File;
        }
    }

    public void Dispose()
    {
        lock (_started)
        {
            _started.Keys.ToList().ForEach(item => Take(item)!.Dispose());
            _memory.Dispose();
        }
    }
}

/// <summary>The ranges of a file that some item of a task's work reads.</summary>
internal sealed record RemoteRead(object Item, FileEntry File, IReadOnlyList<FileRange> Ranges);
