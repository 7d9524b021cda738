using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

internal sealed class ExpandOperator(Expand expand, Operator input) : Operator(expand.Output, input)
{
    public override string Details => $"{expand.Projections.Map(projection => $"[{projection}]")}";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (input, projections) = (Input.Output, expand.Projections);
        return Pipe(Input.Run(query), (task, batches) =>
        {
            var compiled = projections.Map(projection => ProjectOperator.Compile(task, input, projection));
            return task.Compute(batches, batch => compiled.Map(project => project(batch))).SelectMany(each => each);
        });
    }
}
