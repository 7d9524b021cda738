using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Tables;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>IN over a list of constants, by looking each value up.</summary>
/// <remarks>The bitmap has a bit for each row of the batch, and a lookup names only such rows.</remarks>
internal sealed unsafe class InSetEvaluator : Evaluator
{
    private readonly Evaluator _value;
    private readonly KeyIndex _members;
    private readonly bool _listHasNull;

    public InSetEvaluator(Evaluator value, ColumnVector list, Arena memory)
    {
        _value = value;
        _members = new([list], [false], memory, memory, out var present);
        _listHasNull = present.Rows.Count < list.Length;
    }

    public override ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var values = _value.Evaluate(batch, arena);
        var found = Bitmap.Allocate(batch.RowCount, set: false, arena);
        foreach (var row in _members.Find([values], needsIds: false, arena).Rows.Span)
        {
            Bitmap.Set(found, row);
        }

        return Booleans.FromBits(found, _listHasNull ? found : Booleans.Validity(values, arena), batch.RowCount, arena);
    }
}
