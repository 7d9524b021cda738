using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Columnar.Tables;
using Frames.Columnar.Types;
using Frames.Core.Memory;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Aggregation;

/// <summary>
/// Aggregates all rows of some groups. When memory is refused, the states go to several files by the hash of their
/// keys, and each file is then aggregated alone, in the same way. A file of one group cannot be split, so its
/// accumulators read it as they see fit: a percentile makes passes over it.
/// </summary>
internal sealed class FinalAggregation(OperatorTask task, Seq<DataType> keyTypes, Seq<AggregateFunction> functions)
{
    private const int FilesPerSpill = 16;

    /// <summary>By this depth any two groups have parted, unless their hashes are the same.</summary>
    private const int DeepestSpill = 8;

    private readonly GroupedStates _states = new(task, keyTypes, functions);
    private readonly MemoryReservation _memory = task.Reserve();

    /// <summary>Reserves for a table, with room for it to double once more.</summary>
    public static bool Fits(GroupedStates states, MemoryReservation memory) =>
        memory.TryResize(2 * states.Bytes) || states.Bytes < OperatorTask.LeastMemory;

    public IEnumerable<Batch> OfRows(IEnumerable<Batch> rows, AggregateInputs inputs) =>
        Run(inputs.Of(task, rows), some => some.AddTo(_states, task.Scratch), depth: 0);

    public IEnumerable<Batch> OfStates(IEnumerable<Batch> states) => OfStates(states, depth: 0);

    private IEnumerable<Batch> OfStates(IEnumerable<Batch> states, int depth) =>
        Run(task.Each(states), batch => _states.Merge(batch, task.Scratch), depth);

    private IEnumerable<Batch> Run<T>(IEnumerable<T> batches, Action<T> add, int depth)
    {
        SpilledRows[]? files = null;
        foreach (var batch in batches)
        {
            add(batch);
            if (!Fits(_states, _memory) && depth < DeepestSpill)
            {
                Spill(ref files, depth);
            }
        }

        if (files is not null)
        {
            Spill(ref files, depth);
        }

        foreach (var result in files?.SelectMany(file => Drain(file, depth + 1)) ?? _states.Results(task))
        {
            yield return result;
        }

        _states.Release();
        _memory.Resize(0);
    }

    private IEnumerable<Batch> Drain(SpilledRows file, int depth)
    {
        using (file)
        {
            using var arena = new Arena();
            var groups = new GroupTable(keyTypes, arena);
            var found = task.Each(file.Read())
                .Select(states => groups.FindOrAdd(states.Columns()[..keyTypes.Count], states.RowCount, task.Scratch))
                .TakeWhile(ids => ids.GroupCount == 1)
                .Count();
            var results = groups.Count > 1 ? OfStates(file.Read(), depth)
                : found == 0 ? []
                : [new Batch(1, [.. groups.Keys(0, 1, arena), .. ResultsOfOne(file, arena)])];
            foreach (var result in results)
            {
                yield return result;
            }
        }
    }

    private IEnumerable<ColumnVector> ResultsOfOne(SpilledRows file, Arena arena) => functions.Select((function, i) =>
        function.AccumulatorFor(1, arena)
            .ResultOf(task.Each(file.Read()).Select(states => states[keyTypes.Count + i]), arena));

    private void Spill(ref SpilledRows[]? files, int depth)
    {
        var types = GroupedStates.StateTypes(keyTypes, functions);
        files ??= [.. Enumerable.Range(0, FilesPerSpill).Select(_ => new SpilledRows(task, types))];
        var distribution =
            Distribution.ByHash([.. Enumerable.Range(0, keyTypes.Count)], FilesPerSpill, seed: depth + 1);
        foreach (var (file, block) in BlockWriter.Write(task.Fork(), _states.States(task), types, distribution))
        {
            using (block)
            {
                files[file].Write(block.Rows);
            }
        }

        Array.ForEach(files, file => file.Flush());
        _states.Release();
        _memory.Resize(0);
    }
}
