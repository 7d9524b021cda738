using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>An expression made ready to run on batches. It belongs to one task.</summary>
internal abstract class Evaluator
{
    /// <summary>
    /// The value for each row of a batch that is not empty. It lives as long as both the batch and the arena.
    /// </summary>
    public abstract ColumnVector Evaluate(Batch batch, Arena arena);

    public static ColumnVector[] EvaluateAll(Evaluator[] evaluators, Batch batch, Arena arena)
    {
        var values = new ColumnVector[evaluators.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = evaluators[i].Evaluate(batch, arena);
        }

        return values;
    }

    /// <summary>The rows for which a condition is true.</summary>
    public virtual Selection Select(Batch batch, Arena arena) => Booleans.SelectTrue(Evaluate(batch, arena), arena);
}

internal sealed class ColumnEvaluator(int ordinal) : Evaluator
{
    public override ColumnVector Evaluate(Batch batch, Arena arena) => batch[ordinal];
}

internal sealed class LiteralEvaluator(ColumnVector value) : Evaluator
{
    public override ColumnVector Evaluate(Batch batch, Arena arena) => ColumnVector.Constant(value, batch.RowCount);
}

internal sealed class ComparisonEvaluator(ComparisonKind kind, Evaluator left, Evaluator right) : Evaluator
{
    public override ColumnVector Evaluate(Batch batch, Arena arena) =>
        Comparisons.Compare(kind, left.Evaluate(batch, arena), right.Evaluate(batch, arena), arena);
}

internal sealed class NotEvaluator(Evaluator child) : Evaluator
{
    public override unsafe ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var values = child.Evaluate(batch, arena).Flatten(arena);
        return Booleans.FromBits(Booleans.RowsThatAre(false, values, arena), values.Validity, values.Length, arena);
    }
}

internal sealed class NullTestEvaluator(Evaluator child, bool wantsNull) : Evaluator
{
    public override unsafe ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var validity = Booleans.Validity(child.Evaluate(batch, arena), arena);
        return validity == null
            ? Booleans.Constant(!wantsNull, batch.RowCount, arena)
            : Booleans.FromBits(validity, null, batch.RowCount, arena, set: !wantsNull);
    }
}

/// <summary>An expression that occurs several times, and is computed once for each batch.</summary>
internal sealed class SharedEvaluator(Evaluator inner) : Evaluator
{
    private (Batch? Batch, Arena? Arena, int Generation) _computedFor;
    private ColumnVector? _value;

    public override ColumnVector Evaluate(Batch batch, Arena arena)
    {
        if (_value is null || _computedFor != (batch, arena, arena.Generation))
        {
            _value = inner.Evaluate(batch, arena);
            _computedFor = (batch, arena, arena.Generation);
        }

        return _value;
    }
}
