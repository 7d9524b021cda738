using Frames.Catalyst.Optimization.Costs;
using Frames.Catalyst.Plans;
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
        var count = plan.Partitions ?? Exchange.PartitionsFor(query, EstimatedRows * Estimator.RowBytes(Types));
        if (!plan.Shuffles)
        {
            return rows.Coalesce(count);
        }

        var distribution = keys.Length == 0 ? Distribution.RoundRobin(count) : Distribution.ByHash(keys, count);
        return Exchange.Run(query, this, keys.Length == 0 ? rows.Indeterminate() : rows, Types, distribution)
            .Read([.. Enumerable.Range(0, count).Select(i => new ShuffleSlice(i..(i + 1), ..))]);
    }
}
