using Frames.Columnar.Types;
using Frames.Core.Memory;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>Rows that an operator reads again later, in order. They move to disk when memory is refused.</summary>
internal sealed class RowBuffer(OperatorTask task, Seq<DataType> types) : IDisposable
{
    private readonly MemoryReservation _memory = task.Reserve();
    private readonly SpilledRows _spilled = new(task, types);
    private readonly List<BatchBuilder> _held = [];

    public void Append(Batch batch)
    {
        foreach (var slice in batch.Bounded())
        {
            var copy = BatchBuilder.CopyOf(slice, types);
            _held.Add(copy);
            if (!_memory.TryGrow(copy.Bytes) && _held.Count > 2)
            {
                _held.ForEach(rows => _spilled.Write(rows.Build()));
                ReleaseMemory();
            }
        }
    }

    public IEnumerable<Batch> Read() => _spilled.Read().Concat(_held.Select(rows => rows.Build()));

    /// <summary>Empties the buffer, which may then be filled again.</summary>
    public void Dispose()
    {
        ReleaseMemory();
        _spilled.Dispose();
    }

    private void ReleaseMemory()
    {
        _held.ForEach(rows => rows.Dispose());
        _held.Clear();
        _memory.Resize(0);
    }
}
