using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>
/// Values that an accumulator has copied, of which some fall out of use. An arena cannot free those one by one, so the
/// rest move between two parts of it from time to time.
/// </summary>
internal sealed class KeptRows
{
    private readonly Arena _memory;
    private Arena _part;

    public KeptRows(DataType type, Arena memory)
    {
        (_memory, _part) = (memory, memory.NewPart());
        Rows = new(type, _part);
    }

    public VectorBuilder Rows { get; private set; }

    /// <summary>Starts afresh with what a function copies from the old rows, and then frees those.</summary>
    public void Replace(Action<ColumnVector, VectorBuilder> copy)
    {
        var (old, oldPart) = (Rows, _part);
        _part = _memory.NewPart();
        Rows = new(old.Type, _part);
        copy(old.Build(), Rows);
        _memory.Free(oldPart);
    }
}
