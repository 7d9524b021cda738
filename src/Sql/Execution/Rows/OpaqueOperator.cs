using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

/// <summary>
/// Rows that come from code which the optimizer cannot see into: an RDD, or a delegate over another plan's rows. That
/// plan is no child, so nothing is pushed into it or pruned from it.
/// </summary>
/// <param name="Columns">The columns of the batches that the code gives.</param>
/// <param name="Description">What EXPLAIN shows.</param>
/// <param name="Input">The plan whose rows it reads, if any.</param>
/// <param name="Compute">Makes the rows from those of the input, which are none if there is no input.</param>
internal sealed record OpaqueRelation(
    Seq<ColumnRef> Columns, string Description, Plan? Input, Func<Rdd<Batch>, Rdd<Batch>> Compute) : Relation(Columns)
{
    protected override string Details => $"{Description} [{Columns}]";
}

internal sealed class OpaqueOperator(OpaqueRelation relation, Seq<Operator> inputs) : Operator(relation.Output, inputs)
{
    public override string Name => relation.Description;

    public override string Details => $"[{Output}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters) =>
        relation.Compute(Inputs.IsEmpty ? query.Empty : Pipe(Input.Run(query), (_, rows) => rows.Bounded()));
}
