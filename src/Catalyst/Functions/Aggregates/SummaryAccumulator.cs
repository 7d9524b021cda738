using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>A state of fixed size that sums up some rows. The default value stands for no rows.</summary>
internal interface ISummary<TSelf, in TValue>
{
    /// <summary>Adds a row in which no argument is null. One argument is both the first and the last.</summary>
    void Add(TValue first, TValue last);

    /// <summary>Adds the summary of later rows.</summary>
    void Merge(in TSelf other);
}

/// <summary>
/// Keeps a summary for each group in native memory. States are exchanged as their bytes. The arguments and the result
/// are doubles, or else integers, which are read and given as longs.
/// </summary>
/// <remarks>Callers resize before they add, so every group id lies within the states.</remarks>
internal sealed unsafe class SummaryAccumulator<TState, TValue>(
    DataType resultType, Func<TState, TValue?> result, Arena memory) : Accumulator
    where TState : unmanaged, ISummary<TState, TValue>
    where TValue : unmanaged
{
    private readonly GroupArray<TState> _states = new(memory);

    public override void Resize(int groups) => _states.Resize(groups);

    [MethodImpl(Hot.Loop)]
    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        var valid = ListShapes.AllValid(arguments, scratch);
        var first = Slots(arguments[0], scratch);
        var last = arguments.Length == 1 ? first : Slots(arguments[^1], scratch);
        var states = _states.Values;
        var ids = groups.Ids.Rows;
        var rows = groups.RowCount;
        if (groups.GroupCount == 1 && valid == null)
        {
            // A local copy stays in registers.
            var only = *states;
            for (var row = 0; row < rows; row++)
            {
                only.Add(first[row], last[row]);
            }

            *states = only;
            return;
        }

        for (var row = 0; row < rows; row++)
        {
            if (Bitmap.IsValid(valid, row))
            {
                states[ids[row]].Add(first[row], last[row]);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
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

    public override ColumnVector Results(int start, int count, Arena arena)
    {
        var slots = arena.Allocate<TValue>(count);
        var valid = Bitmap.Allocate(count, set: true, arena);
        for (var i = 0; i < count; i++)
        {
            var value = result(_states[start + i]);
            slots[i] = value.GetValueOrDefault();
            if (value is null)
            {
                Bitmap.Clear(valid, i);
            }
        }

        var data =
            typeof(TValue) == typeof(long) ? Integers.Narrow((long*)slots, count, resultType.Physical, arena) : slots;
        return new(resultType, resultType.Physical, count, data, Bitmap.CountSet(valid, count) == count ? null : valid);
    }

    private static TValue* Slots(ColumnVector values, Arena arena) => typeof(TValue) == typeof(long)
        ? (TValue*)Integers.AsInt64(values.Flatten(arena), arena)
        : (TValue*)values.Flatten(arena).Data;
}
