using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Scans;

/// <summary>Rows that are part of the plan.</summary>
internal sealed class ValuesOperator(LocalRelation relation) : Operator(relation.Output)
{
    private const int RowsPerTask = 16 * Batch.TargetRows;

    public override string Details => $"[{Output}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var types = Types;
        return relation.Rows.IsEmpty
            ? query.Empty
            : Produce(query, [.. relation.Rows.Chunk(RowsPerTask)], (task, rows) =>
                task.Ranges(rows.Length)
                    .Select(range => BoxedValues.ToBatch(
                        types, new ArraySegment<object?[]>(rows, range.Start, range.Count), task.Scratch)));
    }
}
