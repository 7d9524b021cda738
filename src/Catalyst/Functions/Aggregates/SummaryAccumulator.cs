using System.Runtime.InteropServices;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>A state of fixed size that sums up some rows. The default value stands for no rows.</summary>
internal interface ISummary<TSelf>
{
    /// <summary>Adds a row in which no argument is null.</summary>
    void Add(Row row);

    /// <summary>Adds the summary of later rows.</summary>
    void Merge(in TSelf other);
}

/// <summary>Keeps a summary for each group in native memory. States are exchanged as their bytes.</summary>
internal sealed class SummaryAccumulator<TState>(DataType resultType, Func<TState, object?> result, Arena memory)
    : Accumulator
    where TState : unmanaged, ISummary<TState>
{
    private readonly GroupArray<TState> _states = new(memory);

    public override void Resize(int groups) => _states.Resize(groups);

    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        var columns = arguments.ToArray();
        var nullable = Array.FindAll(columns, column => column.MayHaveNulls);
        for (var row = 0; row < groups.RowCount; row++)
        {
            if (!RowLoops.HasNull(nullable, row))
            {
                _states[groups[row]].Add(new(columns, row));
            }
        }
    }

    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        for (var row = 0; row < groups.RowCount; row++)
        {
            if (!states.IsNull(row))
            {
                _states[groups[row]].Merge(MemoryMarshal.Read<TState>(states.Get<StringView>(row).Span));
            }
        }
    }

    public override ColumnVector States(int start, int count, Arena arena)
    {
        var states = new VectorBuilder(DataTypes.Binary, arena, count);
        for (var group = start; group < start + count; group++)
        {
            states.AppendBytes(MemoryMarshal.AsBytes(new ReadOnlySpan<TState>(in _states[group])));
        }

        return states.Build();
    }

    public override ColumnVector Results(int start, int count, Arena arena) =>
        BoxedValues.ToVector(
            resultType, [.. Enumerable.Range(start, count).Select(group => result(_states[group]))], arena);
}
