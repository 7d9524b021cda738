using System.Numerics;
using Frames.Columnar.Types;
using Frames.Core.Configuration;
using Frames.Core.Shuffle;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>The output of a stage that has run: blocks of rows by partition and by the task that wrote them.</summary>
internal sealed class Exchange : IDisposable
{
    internal static readonly Setting<int> MostPartitions = Setting.Integer(
        "spark.sql.shuffle.partitions",
        200,
        "The most partitions that a shuffle has. The size of the data decides how many there are.",
        min: 1);

    /// <summary>Less than this is not worth a task of its own.</summary>
    private const long LeastTaskBytes = 256 * 1024;

    /// <summary>A partition of this size makes a hash table that still fits the processor's cache.</summary>
    private const long PartitionBytes = 4 << 20;

    private readonly BlockShuffle<Block> _shuffle;
    private long[] _bytes = [];

    private Exchange(Rdd<(int, Block)> blocks, int partitions, BlockCodec codec) =>
        _shuffle = new(blocks, partitions, codec);

    public long TotalBytes => _bytes.Sum();

    public bool IsDisposed { get; private set; }

    public int PartitionCount => _bytes.Length;

    /// <summary>Runs the stage that writes the given blocks.</summary>
    public static Exchange Run(RunningQuery query, Rdd<(int, Block)> blocks, int partitions, BlockCodec codec)
    {
        var exchange = query.Own(new Exchange(blocks, partitions, codec));
        exchange._bytes = exchange._shuffle.Materialize(query.Cancellation);
        return exchange;
    }

    /// <summary>Runs the stage that computes some rows, on behalf of an operator.</summary>
    public static Exchange Run(
        RunningQuery query, Operator owner, Rdd<Batch> rows, Seq<DataType> types, Distribution distribution) =>
        Run(
            query,
            owner.Pipe(rows, (task, batches) => BlockWriter.Write(task, batches, types, distribution)),
            distribution.Count,
            new(types));

    /// <summary>The same rows in one partition, in their order.</summary>
    public static Rdd<Batch> Gather(RunningQuery query, Operator owner, Rdd<Batch> rows, Seq<DataType> types) =>
        rows.PartitionCount == 1
            ? rows
            : Run(query, owner, rows, types, Distribution.Single).Read([new(.., ..)]);

    /// <summary>A number of partitions that suits about so many bytes.</summary>
    public static int PartitionsFor(RunningQuery query, double bytes)
    {
        var wanted = bytes < LeastTaskBytes / 8
            ? 1
            : Math.Max(4 * query.Context.DefaultParallelism, bytes / PartitionBytes);

        // Every writing task keeps a block open for each partition.
        var affordable = query.TaskMemory / Block.TargetBytes;
        return (int)Math.Min(
            BitOperations.RoundUpToPowerOf2((uint)Math.Min(wanted, Math.Clamp(affordable, 8, 1 << 20))),
            query.Conf.Get(MostPartitions));
    }

    public long BytesIn(int partition) => _bytes[partition];

    /// <summary>The borrowed batches of a slice. The task's RDD must depend on this exchange.</summary>
    public IEnumerable<Batch> Open(ShuffleSlice slice, TaskContext task) =>
        _shuffle.Open(slice, task).Select(block => block.Rows);

    public IEnumerable<Batch> Open(int partition, TaskContext task) =>
        Open(new ShuffleSlice(partition..(partition + 1), ..), task);

    public long RowCount(TaskContext task) => _shuffle.Outputs(task).Sum(output => output.Rows);

    /// <summary>
    /// A number that grows whenever a lost output is written again, since its rows may then come in another order.
    /// </summary>
    public long Edition(TaskContext task) => _shuffle.Outputs(task).Sum(output => output.TaskId);

    /// <summary>The error that has the scheduler write this exchange again.</summary>
    public Exception Outdated(TaskContext task) => new FetchFailedException(
        _shuffle.Id, 0, _shuffle.Outputs(task)[0], new InvalidDataException("It is out of date."));

    /// <summary>This process's one instance of something made from an edition of the rows. It goes with them.</summary>
    public T Attached<T>(TaskContext task, Func<long, T> create)
        where T : IDisposable
    {
        var edition = Edition(task);
        return task.Env.Shuffles.Attached(_shuffle.Id, edition, () => create(edition));
    }

    /// <summary>Declares that an RDD's tasks open this exchange.</summary>
    public Rdd<T> Feeds<T>(Rdd<T> rdd) => rdd.DependingOn(_shuffle.Dependency);

    public Rdd<Batch> Read(IReadOnlyList<ShuffleSlice> slices) =>
        _shuffle.Read(slices).MapTask((_, blocks) => blocks.Select(block => block.Rows));

    /// <summary>One slice for each task that wrote, so that the rows keep their partitions.</summary>
    public IEnumerable<ShuffleSlice> EachWriter() =>
        Enumerable.Range(0, _shuffle.MapCount).Select(map => new ShuffleSlice(.., map..(map + 1)));

    /// <summary>Slices that keep the order of one partition's rows, and are about as many as is worth it.</summary>
    public ShuffleSlice[] SlicesByWriter(int partition = 0, int most = int.MaxValue)
    {
        var maps = _shuffle.MapCount;
        var count = (int)Math.Clamp(_bytes[partition] / LeastTaskBytes, 1, Math.Clamp(maps, 1, most));
        return [.. Enumerable.Range(0, count).Select(i =>
            new ShuffleSlice(
                partition..(partition + 1), (int)((long)maps * i / count)..(int)((long)maps * (i + 1) / count)))];
    }

    /// <summary>
    /// Runs some work on each partition that has rows. Small neighbours share a task, one after the other.
    /// </summary>
    public Rdd<Batch> MapPartitions(
        RunningQuery query, Operator owner, Func<OperatorTask, Func<IEnumerable<Batch>, IEnumerable<Batch>>> work) =>
        Feeds(owner.Produce(query, Coalesce(query, _bytes), (task, partitions) =>
        {
            var process = work(task);
            return partitions.SelectMany(partition => process(Open(partition, task.Context)));
        }));

    /// <summary>Groups neighbouring partitions into tasks of about equal size, leaving out empty ones.</summary>
    public static List<List<int>> Coalesce(RunningQuery query, long[] bytes)
    {
        var target = Math.Max(LeastTaskBytes, bytes.Sum() / (4 * query.Context.DefaultParallelism));
        List<List<int>> tasks = [[]];
        var filled = 0L;
        for (var partition = 0; partition < bytes.Length; partition++)
        {
            if (filled > 0 && filled + (bytes[partition] / 2) > target)
            {
                tasks.Add([]);
                filled = 0;
            }

            if (bytes[partition] > 0)
            {
                tasks[^1].Add(partition);
                filled += bytes[partition];
            }
        }

        return tasks;
    }

    public void Dispose()
    {
        IsDisposed = true;
        _shuffle.Dispose();
    }
}
