using Frames.Catalyst.Expressions;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

internal sealed class UnionOperator(Seq<ColumnRef> output, Seq<Operator> inputs) : Operator(output, inputs)
{
    public override string Details => $"[{Output}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters) =>
        query.Context.Union(
            query.SideBySide(Inputs, (branch, input) => input.Run(branch, filters.Through(Output, [.. input.Output]))));
}
