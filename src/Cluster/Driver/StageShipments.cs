using Frames.Cluster.Executors;
using Frames.Core.Closures;
using Frames.Core.Execution;
using Frames.Core.Scheduling;
using Frames.Core.Shuffle;

namespace Frames.Cluster.Driver;

/// <summary>A stage, ready to be sent, and the accumulators and broadcast variables that its closure holds.</summary>
internal sealed record Shipment(AddStage Message, Dictionary<int, ISharedVariable> Variables);

/// <summary>Packs each attempt at a stage once, when its first task is launched.</summary>
internal sealed class StageShipments(MapOutputTracker outputs, CacheDirectory cache, DriverBlocks blocks)
{
    // Only the scheduler's event loop uses this.
    private readonly Dictionary<StagePlan, Lazy<Shipment>> _packed = [];
    private long _lastKey;

    /// <exception cref="FramesException">Something that the stage uses cannot travel.</exception>
    public Shipment Of(StagePlan stage, IEnumerable<RemoteExecutor> executors)
    {
        if (!_packed.TryGetValue(stage, out var shipment))
        {
            _packed[stage] = shipment = new Lazy<Shipment>(() =>
            {
                var shuffles = Lineage.InputShuffles(stage.Rdd!)
                    .Concat(stage.Work is ShuffleDependency output ? [output] : []);
                return Pack(stage, shuffles.Select(shuffle => shuffle.Id), cache.BlocksOf(stage.Rdd!), executors);
            });
        }

        return shipment.Value;
    }

    public Shipment ForCopy(StagePlan plan, CachedBlockId block, IEnumerable<RemoteExecutor> executors) =>
        Pack(plan, [], [block], executors);

    public Shipment? Remove(StagePlan stage) =>
        _packed.Remove(stage, out var shipment) && shipment.IsValueCreated ? shipment.Value : null;

    private Shipment Pack(
        StagePlan stage,
        IEnumerable<int> shuffles,
        IEnumerable<CachedBlockId> cached,
        IEnumerable<RemoteExecutor> executors)
    {
        var graph = new ObjectGraph(stage.Work);
        Dictionary<int, ISharedVariable> variables = [];
        blocks.Publish(graph, variables);
        var message = new AddStage(
            Interlocked.Increment(ref _lastKey),
            stage.StageId,
            ClosureWriter.Write(graph),
            ClosureWriter.Write(new ObjectGraph(stage.Cultures)),
            shuffles.Distinct().ToDictionary(id => id, outputs.Snapshot),
            cached.ToDictionary(block => block, cache.HoldersOf),
            executors.ToDictionary(executor => executor.Id, executor => executor.Blocks));
        return new Shipment(message, variables);
    }
}
