using Frames.Core.Configuration;
using Frames.Core.Serialization;

namespace Frames.Core.Shuffle;

/// <summary>How the map tasks of an RDD shuffle lay out their files.</summary>
internal enum ShuffleManager
{
    Sort,
    Hash,
}

/// <summary>Takes a map task's serialized records, and lays them out in files by partition.</summary>
internal interface IShuffleWriter
{
    internal static readonly Setting<ShuffleManager> Manager = Setting.Choice<ShuffleManager>(
        "spark.shuffle.manager",
        "sort",
        "How RDD shuffles write: sort (a file for each map task) or hash (a file for each reduce partition).");

    internal static readonly Setting<int> BypassThreshold = Setting.Integer(
        "spark.shuffle.sort.bypassMergeThreshold",
        200,
        "Up to this many reduce partitions, a sort shuffle with no map-side combine streams them and does not sort.");

    void Write(int partition, ReadOnlySpan<byte> record);

    FileMapOutput Finish();
}

/// <summary>A shuffle of an RDD's items, which are serialized and written to files.</summary>
/// <param name="parent">The items.</param>
/// <param name="partitions">How many reduce partitions there are.</param>
/// <param name="router">Makes, for each map task, the function that gives an item's partition.</param>
/// <param name="isCombined">Whether the parent has combined its items by key, and so holds memory of its own.</param>
internal sealed class RecordShuffle<T>(
    Rdd<T> parent, int partitions, Func<TaskContext, Func<T, int>> router, bool isCombined = false)
    : ShuffleDependency(parent, partitions)
{
    private readonly ShuffleManager _manager = parent.Context.Conf.Get(IShuffleWriter.Manager);
    private readonly bool _bypass = !isCombined
        && partitions <= parent.Context.Conf.Get(IShuffleWriter.BypassThreshold);

    /// <summary>The items of a partition: by map task, and then as they were written.</summary>
    public IEnumerable<T> Read(int partition, TaskContext task)
    {
        var serializer = Serializer<T>.Default;
        using var reader = task.Own(new ByteReader(new ShuffleInputStream(Id, MapCount, partition, task)));
        while (!reader.IsAtEnd)
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            yield return serializer.Read(reader);
        }
    }

    protected override IMapOutput WriteMapOutput(TaskContext task)
    {
        IShuffleWriter output = _manager == ShuffleManager.Hash ? new HashShuffleWriter(Id, PartitionCount, task)
            : _bypass ? new BypassShuffleWriter(PartitionCount, task)
            : new SortShuffleWriter(PartitionCount, task);
        var serializer = Serializer<T>.Default;
        var route = router(task);
        var record = new ByteWriter();
        foreach (var item in parent.Iterate(task.PartitionId, task))
        {
            var partition = route(item);
            if ((uint)partition >= PartitionCount)
            {
                throw new FramesException(
                    "INVALID_PARTITION", $"The partitioner chose partition {partition}, but it has {PartitionCount}.");
            }

            record.Clear();
            serializer.Write(record, item);
            output.Write(partition, record.Written);
        }

        return output.Finish();
    }
}
