using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>A chain of ANDs or of ORs, in three-valued logic.</summary>
/// <param name="decisive">The value that settles a row: false for AND, true for OR.</param>
/// <param name="operands">
/// The operands. One that is cheap and cannot fail runs on all rows, which is quicker than selecting the open ones.
/// </param>
/// <remarks>Every bitmap has a bit for each row of the batch, and selections name only such rows.</remarks>
internal sealed unsafe class JunctionEvaluator(bool decisive, (Evaluator Evaluator, bool IsCheap)[] operands)
    : Evaluator
{
    public override ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var rows = batch.RowCount;
        var settled = Bitmap.Allocate(rows, set: false, arena);
        var known = Bitmap.Allocate(rows, set: true, arena);
        foreach (var (operand, isCheap) in operands)
        {
            var open = rows - Bitmap.CountSet(settled, rows);
            if (open == rows || (isCheap && open > rows / 8))
            {
                Absorb(operand.Evaluate(batch, arena), settled, known, arena);
            }
            else if (open > 0)
            {
                var selection = Booleans.Select(settled, rows, arena, set: false);
                Absorb(
                    operand.Evaluate(batch.Select(selection, arena), arena).Flatten(arena),
                    selection,
                    settled,
                    known);
            }
        }

        for (var word = 0; word < Bitmap.Words(rows); word++)
        {
            known[word] |= settled[word];
        }

        return Booleans.FromBits(settled, Bitmap.CountSet(known, rows) == rows ? null : known, rows, arena, decisive);
    }

    private void Absorb(ColumnVector values, ulong* settled, ulong* known, Arena arena)
    {
        values = values.Decode(arena);
        var settles = Booleans.RowsThatAre(decisive, values, arena);
        var valid = Booleans.Validity(values, arena);
        for (var word = 0; word < Bitmap.Words(values.Length); word++)
        {
            settled[word] |= settles[word];
            known[word] &= valid == null ? ulong.MaxValue : valid[word];
        }
    }

    private void Absorb(ColumnVector flat, Selection rows, ulong* settled, ulong* known)
    {
        var values = flat.Values<bool>();
        for (var i = 0; i < values.Length; i++)
        {
            var row = rows.Rows[i];
            if (Bitmap.IsValid(flat.Validity, i))
            {
                settled[row >> 6] |= (values[i] == decisive ? 1UL : 0) << row;
            }
            else
            {
                Bitmap.Clear(known, row);
            }
        }
    }
}
