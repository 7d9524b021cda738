using System.Collections.Concurrent;
using Frames.Cluster.Executors;
using Frames.Core.Scheduling;

namespace Frames.Cluster.Driver;

/// <summary>
/// Which executors have cached which partitions. It is a hint: a holder may have evicted its copy since.
/// </summary>
internal sealed class CacheDirectory
{
    private readonly ConcurrentDictionary<int, ConcurrentDictionary<int, string[]>> _rdds = new();

    /// <summary>Records a copy, and returns all holders of the block.</summary>
    public string[] Add(CachedBlockId block, string executorId) => _rdds.GetOrAdd(block.RddId, _ => new())
        .AddOrUpdate(block.Partition, [executorId], (_, holders) => [.. holders.Union([executorId])]);

    public string[] HoldersOf(CachedBlockId block) =>
        _rdds.GetValueOrDefault(block.RddId)?.GetValueOrDefault(block.Partition) ?? [];

    /// <summary>The cached partitions of an RDD and of those that it is computed from.</summary>
    public IEnumerable<CachedBlockId> BlocksOf(Rdd rdd) => _rdds.IsEmpty ? [] : Lineage.Ancestry(rdd).SelectMany(
        ancestor => _rdds.GetValueOrDefault(ancestor.Id)?.Keys ?? [], (ancestor, partition) =>
            new CachedBlockId(ancestor.Id, partition));

    public bool HasBlocksOn(string executorId) =>
        _rdds.Values.Any(rdd => rdd.Values.Any(holders => holders.Contains(executorId)));

    public void RemoveRdd(int rddId) => _rdds.TryRemove(rddId, out _);

    public void RemoveExecutor(string executorId)
    {
        foreach (var rdd in _rdds.Values)
        {
            foreach (var partition in rdd.Keys)
            {
                rdd.AddOrUpdate(partition, [], (_, holders) => [.. holders.Except([executorId])]);
            }
        }
    }
}
