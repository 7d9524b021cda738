using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

internal enum Choice
{
    First,
    Last,

    /// <summary>The last of the rows with the least key.</summary>
    Least,

    /// <summary>The last of the rows with the greatest key.</summary>
    Greatest,
}

/// <summary>
/// Keeps one row of each group. The state is a struct of the row's value and, if it is chosen by one, its key; it is
/// null while there is no row. A batch first finds its winners by their numbers, and only those are copied.
/// </summary>
/// <remarks>Callers resize before they add, so every group id lies within the arrays.</remarks>
internal sealed unsafe class ChoiceAccumulator : Accumulator
{
    private const int LeastToCompact = 1 << 12;

    private readonly Choice _choice;
    private readonly Candidates _candidates;
    private readonly KeptRows _kept;

    /// <summary>A kept row, of which the first is null; or, during a batch, the complement of a row of that.</summary>
    private readonly GroupArray<int> _chosen;

    /// <summary>The word of the chosen row's key, where keys have words.</summary>
    private readonly GroupArray<long>? _words;

    public ChoiceAccumulator(StructType stateType, Choice choice, Candidates candidates, Arena memory)
    {
        (_choice, _candidates, _kept, _chosen) = (choice, candidates, new(stateType, memory), new(memory));
        _words = choice >= Choice.Least && SlotKeys.HasWords(stateType.ChildTypes[1]) ? new(memory) : null;
        _kept.Rows.AppendNull();
    }

    /// <summary>The fields of a state for each row of the arguments, and the validity of those rows.</summary>
    public delegate ColumnVector[] Candidates(ReadOnlySpan<ColumnVector> arguments, Arena arena, out ulong* valid);

    public override void Resize(int groups)
    {
        _chosen.Resize(groups);
        _words?.Resize(groups);
    }

    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        var fields = _candidates(arguments, scratch, out var valid);
        Add(fields, valid, groups.Ids, scratch);
    }

    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        states = states.Flatten(scratch);
        Add(states.Children, states.Validity, groups.Ids, scratch);
    }

    public override ColumnVector States(int start, int count, Arena arena) =>
        _kept.Rows.Build().Take(new(_chosen.Values + start, count), arena);

    public override ColumnVector Results(int start, int count, Arena arena) =>
        _kept.Rows.Children[0].Build().Take(new(_chosen.Values + start, count), arena);

    [MethodImpl(Hot.Loop)]
    private void Add(ColumnVector[] fields, ulong* valid, Selection ids, Arena scratch)
    {
        var changed = _choice < Choice.Least ? ChooseByPlace(valid, ids, scratch)
            : _words is not null ? ChooseByWord(new(fields[1].Flatten(scratch), scratch), valid, ids, scratch)
            : ChooseByKey(new(fields[1].Flatten(scratch), scratch), valid, ids, scratch);
        var (winners, kept) = (Selection.Allocate(changed.Count, scratch), _kept.Rows);
        for (var i = 0; i < changed.Count; i++)
        {
            winners.Rows[i] = ~_chosen.Values[changed.Rows[i]];
            _chosen.Values[changed.Rows[i]] = kept.Length + i;
        }

        for (var i = 0; i < fields.Length; i++)
        {
            kept.Children[i].AppendRows(fields[i], winners);
        }

        kept.EndStructs(winners.Count);
        if (kept.Length > (4L * _chosen.Count) + LeastToCompact)
        {
            _kept.Replace(Compact);
        }
    }

    [MethodImpl(Hot.Loop)]
    private Selection ChooseByPlace(ulong* valid, Selection ids, Arena scratch)
    {
        var chosen = _chosen.Values;
        var changed = new ListPicker(0, ids.Count, scratch);
        var isFirst = _choice == Choice.First;

        // The last row is the first of a walk backwards, to which rows that were kept before count for nothing.
        for (var i = 0; i < ids.Count; i++)
        {
            var row = isFirst ? i : ids.Count - 1 - i;
            var group = ids.Rows[row];
            if ((isFirst ? chosen[group] == 0 : chosen[group] >= 0) && Bitmap.IsValid(valid, row))
            {
                changed.Add(group);
                chosen[group] = ~row;
            }
        }

        return changed.Picked;
    }

    [MethodImpl(Hot.Loop)]
    private Selection ChooseByWord(in SlotKeys keys, ulong* valid, Selection ids, Arena scratch)
    {
        var chosen = _chosen.Values;
        var best = _words!.Values;
        var words = keys.Words;
        var changed = new ListPicker(0, ids.Count, scratch);

        // Words are kept so that greater is better, and the zero of a new group is the worst.
        var flip = _choice == Choice.Greatest ? long.MinValue : long.MaxValue;
        for (var row = 0; row < ids.Count; row++)
        {
            var (group, word) = (ids.Rows[row], words[row] ^ flip);
            if ((ulong)word >= (ulong)best[group] && Bitmap.IsValid(valid, row))
            {
                changed.AddIf(chosen[group] >= 0, group);
                chosen[group] = ~row;
                best[group] = word;
            }
        }

        return changed.Picked;
    }

    [MethodImpl(Hot.Loop)]
    private Selection ChooseByKey(in SlotKeys keys, ulong* valid, Selection ids, Arena scratch)
    {
        var chosen = _chosen.Values;
        var kept = new SlotKeys(_kept.Rows.Children[1].Build(), scratch);
        var changed = new ListPicker(0, ids.Count, scratch);
        for (var row = 0; row < ids.Count; row++)
        {
            var group = ids.Rows[row];
            ref readonly var others = ref chosen[group] < 0 ? ref keys : ref kept;
            var other = chosen[group] < 0 ? ~chosen[group] : chosen[group];
            if (Bitmap.IsValid(valid, row) && (chosen[group] == 0
                || !(_choice == Choice.Greatest ? keys.IsLess(row, others, other) : others.IsLess(other, keys, row))))
            {
                changed.AddIf(chosen[group] >= 0, group);
                chosen[group] = ~row;
            }
        }

        return changed.Picked;
    }

    [MethodImpl(Hot.Loop)]
    private void Compact(ColumnVector old, VectorBuilder rows)
    {
        rows.AppendNull();
        rows.AppendRows(old, new(_chosen.Values, _chosen.Count));
        for (var group = 0; group < _chosen.Count; group++)
        {
            _chosen.Values[group] = _chosen.Values[group] == 0 ? 0 : group + 1;
        }
    }
}
