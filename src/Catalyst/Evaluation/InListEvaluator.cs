using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>IN over any list, by comparing with each item. The value is computed once.</summary>
internal sealed class InListEvaluator(Evaluator value, Evaluator[] items) : Evaluator
{
    private readonly JunctionEvaluator _anyEqual = new(
        decisive: true,
        [.. items.Select(item => (new EqualsLastColumn(item) as Evaluator, item is LiteralEvaluator))]);

    public override ColumnVector Evaluate(Batch batch, Arena arena) =>
        _anyEqual.Evaluate(batch.Beside(new(batch.RowCount, value.Evaluate(batch, arena).Decode(arena))), arena);

    private sealed class EqualsLastColumn(Evaluator item) : Evaluator
    {
        public override ColumnVector Evaluate(Batch batch, Arena arena)
        {
            var last = batch.ColumnCount - 1;
            var own = item is LiteralEvaluator ? batch : batch.Project([.. Enumerable.Range(0, last)]);
            return Comparisons.Compare(ComparisonKind.Equal, batch[last], item.Evaluate(own, arena), arena);
        }
    }
}
