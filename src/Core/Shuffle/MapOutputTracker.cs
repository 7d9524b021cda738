namespace Frames.Core.Shuffle;

/// <summary>Where a map task left its output, and the bytes that it has for each reduce partition.</summary>
internal sealed record MapStatus(string ExecutorId, long TaskId, long[] Sizes)
{
    /// <summary>How many rows the blocks of a <see cref="BlockShuffle{TBlock}"/> hold.</summary>
    public long Rows { get; init; }
}

/// <summary>
/// Knows which map outputs of each shuffle exist, and where. The scheduler writes it, and tasks read it.
/// </summary>
internal sealed class MapOutputTracker
{
    private readonly Dictionary<int, ShuffleState> _shuffles = [];
    private readonly Lock _lock = new();

    public void Register(int shuffleId, int mapCount, bool isIndeterminate)
    {
        lock (_lock)
        {
            _shuffles.Add(shuffleId, new ShuffleState(mapCount, isIndeterminate));
        }
    }

    public void Unregister(int shuffleId)
    {
        lock (_lock)
        {
            _shuffles.Remove(shuffleId);
        }
    }

    public bool IsRegistered(int shuffleId) => StateOf(shuffleId) is not null;

    public bool IsIndeterminate(int shuffleId) => StateOf(shuffleId)?.IsIndeterminate ?? false;

    public bool IsComplete(int shuffleId) => StateOf(shuffleId)?.Missing == 0;

    public MapStatus? Find(int shuffleId, int map) => StateOf(shuffleId)?.Statuses[map];

    /// <summary>The outputs of some map tasks, or a <see cref="FetchFailedException"/> if one is missing.</summary>
    public MapStatus[] Require(int shuffleId, int firstMap, int count)
    {
        var (known, statuses) = (StateOf(shuffleId)?.Statuses, new MapStatus[count]);
        for (var i = 0; i < count; i++)
        {
            statuses[i] = known?[firstMap + i] ?? throw new FetchFailedException(shuffleId, firstMap + i, status: null);
        }

        return statuses;
    }

    /// <summary>What is known of a shuffle now, for an executor to <see cref="Adopt"/>.</summary>
    public MapStatus?[] Snapshot(int shuffleId) => [.. StateOf(shuffleId)?.Statuses ?? []];

    /// <summary>On an executor, takes over the driver's view of a shuffle.</summary>
    public void Adopt(int shuffleId, MapStatus?[] statuses)
    {
        var state = new ShuffleState(statuses.Length, isIndeterminate: false);
        statuses.CopyTo(state.Statuses, 0);
        lock (_lock)
        {
            _shuffles[shuffleId] = state;
        }
    }

    /// <summary>Whether an executor holds any output that may still be needed.</summary>
    public bool HasOutputsOn(string executorId)
    {
        lock (_lock)
        {
            return _shuffles.Values.Any(state => state.Statuses.Any(status => status?.ExecutorId == executorId));
        }
    }

    public void Add(int shuffleId, int map, MapStatus status) => StateOf(shuffleId)?.Set(map, status);

    /// <summary>
    /// Forgets a lost output, unless it has been replaced already. Losses seldom come alone, and each costs an attempt
    /// of the stage that reads, so the shuffle's other outputs on the same executor go too.
    /// </summary>
    public void Remove(int shuffleId, int map, MapStatus? lost)
    {
        if (lost is not null && Find(shuffleId, map)?.TaskId == lost.TaskId)
        {
            StateOf(shuffleId)?.RemoveWhere(status => status.ExecutorId == lost.ExecutorId);
        }
    }

    public void Clear(int shuffleId) => StateOf(shuffleId)?.RemoveWhere(_ => true);

    /// <summary>Forgets the outputs on an executor, and returns the shuffles that had any.</summary>
    public List<int> RemoveExecutor(string executorId)
    {
        lock (_lock)
        {
            return
            [
                .. _shuffles.Keys.Where(id => _shuffles[id].RemoveWhere(status => status.ExecutorId == executorId))
            ];
        }
    }

    private ShuffleState? StateOf(int shuffleId)
    {
        lock (_lock)
        {
            return _shuffles.GetValueOrDefault(shuffleId);
        }
    }

    private sealed class ShuffleState(int mapCount, bool isIndeterminate)
    {
        public MapStatus?[] Statuses { get; } = new MapStatus?[mapCount];

        public int Missing { get; private set; } = mapCount;

        public bool IsIndeterminate => isIndeterminate;

        public void Set(int map, MapStatus? status)
        {
            Missing += (status is null ? 1 : 0) - (Statuses[map] is null ? 1 : 0);
            Statuses[map] = status;
        }

        public bool RemoveWhere(Func<MapStatus, bool> isLost)
        {
            var before = Missing;
            for (var map = 0; map < Statuses.Length; map++)
            {
                if (Statuses[map] is { } status && isLost(status))
                {
                    Set(map, null);
                }
            }

            return Missing > before;
        }
    }
}
