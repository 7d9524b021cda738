using Frames.Catalyst.Expressions;
using Frames.Catalyst.Optimization.Costs;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;
using Frames.Sql.Execution.Sorting;

namespace Frames.Sql.Execution.Windows;

/// <summary>Shuffles by the window's partition keys, sorts, and computes. The keys are columns of the input.</summary>
internal sealed class WindowOperator(Catalyst.Plans.Window window, Operator input)
    : Operator([.. input.Output, .. window.Functions.Map(function => function.ToColumn())], input)
{
    public override string Details =>
        $"[{window.Functions}], partition by [{window.PartitionBy}], order by [{window.OrderBy}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (input, types, orderBy) = (Input.Output, Input.Types, window.OrderBy);
        var partitionBy = window.PartitionBy.Map(key => (ColumnRef)key);
        var calls = window.Functions.Map(alias => (WindowCall)alias.Child);
        var order = SortOperator.OrderOf([.. partitionBy.Select(key => new SortOrder(key)), .. orderBy], input);
        var scope = query.OpenScope();
        var rows = Input.Run(query, filters.On(partitionBy));
        if (rows.PartitionCount == 1)
        {
            return Pipe(rows, (task, batches) => Start(task)(batches));
        }

        var count = Exchange.PartitionsFor(query, EstimatedRows * Estimator.RowBytes(types));
        var distribution = Distribution.ByHash([.. partitionBy.Select(input.IndexOf)], count);
        return scope.Close(Exchange.Run(query, this, rows, types, distribution)).MapPartitions(query, this, Start);

        Func<IEnumerable<Batch>, IEnumerable<Batch>> Start(OperatorTask task)
        {
            var sorter = new ExternalSorter(task.Fork(), types, order);
            var evaluation = new WindowEvaluation(task, input, calls, partitionBy, orderBy);
            return batches => evaluation.Run(order.Keys.IsEmpty ? batches : sorter.Sort(batches));
        }
    }
}
