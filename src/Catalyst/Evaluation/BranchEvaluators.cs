using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>The rows of a batch that no branch has taken yet, and the values of those that one has.</summary>
internal sealed unsafe class Branching(Batch batch, Arena arena)
{
    private readonly int _rows = batch.RowCount;
    private readonly List<(Selection, ColumnVector)> _parts = [];
    private Selection? _openRows;

    public Batch Open { get; private set; } = batch;

    /// <summary>Gives values to the open rows whose bit is set. Some of them are, and not all.</summary>
    public void Take(ulong* taken, Func<Selection, ColumnVector> valuesOf)
    {
        var (chosen, rest) =
            (Booleans.Select(taken, Open.RowCount, arena), Booleans.Select(taken, Open.RowCount, arena, false));
        _parts.Add((_openRows?.Take(chosen, arena) ?? chosen, valuesOf(chosen)));
        _openRows = _openRows?.Take(rest, arena) ?? rest;
        Open = Open.Select(rest, arena);
    }

    /// <summary>The whole result, given the values of all rows that are still open.</summary>
    public ColumnVector Finish(DataType type, ColumnVector values) =>
        _openRows is { } rows
            ? Interleaving.Merge(type, _rows, [.. _parts, (rows, values)], arena)
            : values.WithType(type);
}

internal sealed class CaseEvaluator(DataType type, Evaluator[] conditions, Evaluator[] results, Evaluator otherwise)
    : Evaluator
{
    public override unsafe ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var branching = new Branching(batch, arena);
        for (var i = 0; i < conditions.Length; i++)
        {
            var (open, result) = (branching.Open, results[i]);
            var taken = Booleans.RowsThatAre(true, conditions[i].Evaluate(open, arena), arena);
            var count = Bitmap.CountSet(taken, open.RowCount);
            if (count == open.RowCount)
            {
                return branching.Finish(type, result.Evaluate(open, arena));
            }

            if (count > 0)
            {
                branching.Take(taken, rows => result.Evaluate(open.Select(rows, arena), arena));
            }
        }

        return branching.Finish(type, otherwise.Evaluate(branching.Open, arena));
    }
}

internal sealed class CoalesceEvaluator(DataType type, Evaluator[] candidates) : Evaluator
{
    public override unsafe ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var branching = new Branching(batch, arena);
        foreach (var candidate in candidates.AsSpan(..^1))
        {
            var values = candidate.Evaluate(branching.Open, arena);
            var valid = Booleans.Validity(values, arena);
            var count = valid == null ? values.Length : Bitmap.CountSet(valid, values.Length);
            if (count == values.Length)
            {
                return branching.Finish(type, values);
            }

            if (count > 0)
            {
                branching.Take(valid, rows => values.Take(rows, arena));
            }
        }

        return branching.Finish(type, candidates[^1].Evaluate(branching.Open, arena));
    }
}
