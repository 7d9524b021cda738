using Frames.Catalyst.Plans;
using Frames.Columnar;
using Frames.Columnar.Vectors;
using Frames.Core;
using Frames.Core.Shuffle;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>A change of partitions that the query asked for. Its keys are columns of the input.</summary>
internal sealed class RepartitionOperator(Repartition plan, int[] keys, Operator input) : Operator(input.Output, input)
{
    public override string Name => plan.Shuffles ? "Exchange" : "Coalesce";

    public override string Details => $"[{plan.Keys}] {plan.Partitions}".TrimEnd();

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var rows = Input.Run(query, filters);
        var count = plan.Partitions ?? Exchange.PartitionsFor(query, EstimatedRows * Exchange.RowBytes(Types));
        if (!plan.Shuffles)
        {
            return count >= rows.PartitionCount ? rows : new MergedPartitions(rows, count);
        }

        var partitioning = keys.Length == 0 ? Partitioning.RoundRobin(count) : Partitioning.ByHash(keys, count);
        return Exchange.Run(query, this, rows, Types, partitioning)
            .Read([.. Enumerable.Range(0, count).Select(i => new ShuffleSlice(i..(i + 1), ..))]);
    }

    private sealed class MergedPartitions(Rdd<Batch> parent, int count)
        : Rdd<Batch>(parent.Context, count, new NarrowDependency(parent, i => Neighbours(i, count, parent.PartitionCount)))
    {
        protected override IEnumerable<Batch> Compute(int partition, TaskContext task) =>
            Neighbours(partition, PartitionCount, Source.PartitionCount).SelectMany(part => Source.Iterate(part, task));

        private Rdd<Batch> Source => Parent<Batch>(0);

        private static IEnumerable<int> Neighbours(int partition, int count, int parents) =>
            Enumerable.Range(0, parents).Where(parent => (long)parent * count / parents == partition);
    }
}
