using System.Diagnostics.CodeAnalysis;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Tables;
using Frames.Columnar.Types;

namespace Frames.Sql.Execution.Aggregation;

/// <summary>The groups that a task has in memory, and each aggregate's state for them.</summary>
internal sealed class GroupedStates
{
    private readonly Seq<DataType> _keyTypes;
    private readonly Seq<AggregateFunction> _functions;
    private readonly Arena _memory;
    private GroupTable _groups;

    public GroupedStates(OperatorTask task, Seq<DataType> keyTypes, Seq<AggregateFunction> functions)
    {
        (_keyTypes, _functions, _memory) = (keyTypes, functions, task.NewArena());
        Clear();
    }

    public Accumulator[] Accumulators { get; private set; }

    public int Count => _groups.Count;

    public long Bytes => _memory.Bytes + Accumulators.Sum(accumulator => accumulator.ManagedBytes);

    /// <summary>The columns of <see cref="States"/>: the keys, then a state for each function.</summary>
    public static Seq<DataType> StateTypes(Seq<DataType> keyTypes, Seq<AggregateFunction> functions) =>
        [.. keyTypes, .. functions.Map(function => function.StateType)];

    public GroupIds FindOrAdd(ColumnVector[] keys, int rows, Arena scratch)
    {
        var groups = _groups.FindOrAdd(keys, rows, scratch);
        Resize(groups.GroupCount);
        return groups;
    }

    /// <summary>Adds a batch of what <see cref="States"/> gave.</summary>
    public void Merge(Batch states, Arena scratch)
    {
        var groups = FindOrAdd(states.Columns()[.._keyTypes.Count], states.RowCount, scratch);
        for (var i = 0; i < Accumulators.Length; i++)
        {
            Accumulators[i].Merge(states[_keyTypes.Count + i], groups, scratch);
        }
    }

    public IEnumerable<Batch> States(OperatorTask task) =>
        Read(task, (accumulator, start, count) => accumulator.States(start, count, task.Scratch));

    public IEnumerable<Batch> Results(OperatorTask task) =>
        Read(task, (accumulator, start, count) => accumulator.Results(start, count, task.Scratch));

    [MemberNotNull(nameof(_groups), nameof(Accumulators))]
    public void Clear()
    {
        _memory.Reset();
        _groups = new(_keyTypes, _memory);
        Accumulators = [.. _functions.Select(function => function.CreateAccumulator(_memory))];
        Resize(_groups.Count);
    }

    /// <summary>Clears the states and gives up their memory, which would otherwise count against the next.</summary>
    public void Release()
    {
        _memory.Dispose();
        Clear();
    }

    public void Resize(int groups)
    {
        foreach (var accumulator in Accumulators)
        {
            accumulator.Resize(groups);
        }
    }

    private IEnumerable<Batch> Read(OperatorTask task, Func<Accumulator, int, int, ColumnVector> read) =>
        task.Ranges(Count).Select(range => new Batch(
            range.Count,
            [.. _groups.Keys(range.Start, range.Count, task.Scratch),
                .. Accumulators.Select(each => read(each, range.Start, range.Count))]));
}
