using Frames.Catalyst.Expressions;
using Frames.Catalyst.Optimization.Costs;
using Frames.Catalyst.Plans;
using Frames.Core.Shuffle;
using Frames.Sql.Execution.Joins;
using Frames.Sql.Execution.Sorting;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>A change of partitions that the query asked for. Its keys are columns of the input.</summary>
internal sealed class RepartitionOperator(Repartition plan, Operator input) : Operator(input.Output, input)
{
    public override string Name => plan.Shuffles ? "Exchange" : "Coalesce";

    public override string Details => $"[{plan.Keys}] {plan.Partitions}".TrimEnd();

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var rows = Input.Run(query, filters);
        var count = plan.Partitions ?? Exchange.PartitionsFor(query, EstimatedRows * Estimator.RowBytes(Types));
        if (!plan.Shuffles)
        {
            return rows.Coalesce(count);
        }

        int[] keys = [.. plan.Keys.OfType<ColumnRef>().Select(Output.IndexOf)];
        (rows, var distribution) = plan.Keys switch
        {
            [] => (rows.Indeterminate(), Distribution.RoundRobin(count)),
            [SortOrder, ..] => ByRange(query, rows, count),
            _ => (rows, Distribution.ByHash(keys, count)),
        };
        return Exchange.Run(query, this, rows, Types, distribution)
            .Read([.. Enumerable.Range(0, count).Select(i => new ShuffleSlice(i..(i + 1), ..))]);
    }

    /// <summary>The rows are stored first, since finding the bounds reads them twice.</summary>
    private (Rdd<Batch>, Distribution) ByRange(RunningQuery query, Rdd<Batch> rows, int count)
    {
        var stored = Exchange.Run(query, this, rows, Types, Distribution.Single);
        rows = stored.Read(stored.SlicesByWriter());
        var order = SortOperator.OrderOf(plan.Keys.Map(key => (SortOrder)key), Output);
        return (
            rows,
            stored.TotalBytes == 0
                ? Distribution.RoundRobin(count)
                : RangeDistribution.Sample(query, rows, Types, order, count));
    }
}
