using Frames.Catalyst.Expressions;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Scans;

internal sealed class FilterOperator(Expression condition, Operator input) : Operator(input.Output, input)
{
    public override string Details => condition.ToString();

    /// <summary>Filters the output of any operator, as part of that operator's work.</summary>
    public static Rdd<Batch> Apply(Operator owner, Rdd<Batch> rows, Expression condition, Seq<RuntimeFilter> filters)
    {
        var columns = owner.Output;
        return condition is Literal { Value: true } && filters.IsEmpty ? rows : filters.Aggregate(
            owner.Pipe(rows, (task, batches) => new RowFilter(task, columns, condition, filters).Apply(task, batches)),
            (rdd, filter) => filter.Feeds(rdd));
    }

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters) =>
        Apply(this, Input.Run(query, condition.IsDeterministic ? filters : []), condition, []);
}
