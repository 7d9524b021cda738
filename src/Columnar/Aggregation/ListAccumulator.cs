using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>
/// Gathers a list of items for each group, which is its state. Items are appended to one vector as they come, beside
/// their groups, and are put in the order of the groups by a counting sort when they are read. If the aggregate can
/// reduce its lists, that is done whenever they have grown by a factor, so memory follows the reduced size.
/// </summary>
/// <remarks>Callers resize before they add, so every group id lies within the counts.</remarks>
internal sealed unsafe class ListAccumulator(Gathering gathering, Arena memory) : Accumulator
{
    private const int LeastToReduce = 1 << 16;

    /// <summary>Groups are reduced about so many items at a time, which then stay in the cache.</summary>
    private const int ItemsInStep = 1 << 14;

    private readonly KeptRows _items = new(gathering.ItemType, memory);
    private GroupArray<int> _groupOf = new(memory);
    private int _groups;
    private long _reduceAt = LeastToReduce;

    // Null until the items are read. Group g has the places from _starts[g] to _starts[g + 1] of the order, which is
    // null if the items are in it already.
    private int* _starts;
    private int* _order;

    public override void Resize(int groups)
    {
        if (groups != _groups)
        {
            ForgetOrder();
            _groups = groups;
        }
    }

    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        var (items, ids) = (gathering.Items([.. arguments], scratch), groups.Ids);
        var valid = Booleans.Validity(items, scratch);
        if (valid != null)
        {
            var rows = Booleans.Select(valid, ids.Count, scratch);
            (items, ids) = (items.Take(rows, scratch), ids.Take(rows, scratch));
        }

        _items.Rows.AppendAll(items);
        ids.Span.CopyTo(_groupOf.Extend(ids.Count));
        Added();
    }

    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        Append(states.Flatten(scratch), groups.Ids, _items.Rows, _groupOf);
        Added();
    }

    public override ColumnVector States(int start, int count, Arena arena) => gathering.Reduce is not null
        ? InSteps(start, count, arena, lists => lists.Lists)
        : Read(_items.Rows.Build(), start, count, arena).Lists;

    public override ColumnVector Results(int start, int count, Arena arena) => gathering.Reduce is not null
        ? InSteps(start, count, arena, gathering.Finish)
        : gathering.Finish(Read(_items.Rows.Build(), start, count, arena));

    public override ColumnVector ResultOf(IEnumerable<ColumnVector> states, Arena arena)
    {
        using var scratch = new Arena();
        return gathering.FinishInPasses?.Invoke(states.Select(Items), arena) ?? base.ResultOf(states, arena);

        ColumnVector Items(ColumnVector lists)
        {
            scratch.Reset();
            return new Elements(lists, scratch).Items;
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void Append(ColumnVector lists, Selection groups, VectorBuilder items, GroupArray<int> groupOf)
    {
        var ids = groupOf.Extend(checked((int)Elements.CountIn(lists)));
        for (var row = 0; row < lists.Length; row++)
        {
            var length = Elements.RangeOf(lists, row).Length;
            ids[..length].Fill(groups.Rows[row]);
            ids = ids[length..];
        }

        items.AppendElements(lists, child: 0);
    }

    private void Added()
    {
        ForgetOrder();
        var before = _groupOf.Count;
        if (gathering.Reduce is null || before < _reduceAt || before / _groups < gathering.ShortList)
        {
            return;
        }

        var groupOf = new GroupArray<int>(memory);
        _items.Replace((old, items) =>
        {
            foreach (var (first, lists) in Reduced(old, 0, _groups))
            {
                Append(lists.Lists, Selection.Range(first, lists.Lists.Length, lists.Arena), items, groupOf);
            }
        });
        ForgetOrder();
        memory.Free(_groupOf.Values);
        _groupOf = groupOf;
        _reduceAt = Math.Max(LeastToReduce, (2L * groupOf.Count > before ? 8L : 4L) * groupOf.Count);
    }

    private ColumnVector InSteps(int start, int count, Arena arena, Func<Elements, ColumnVector> read)
    {
        VectorBuilder? all = null;
        foreach (var (_, lists) in Reduced(_items.Rows.Build(), start, count))
        {
            var part = read(lists);
            (all ??= new(part.Type, arena, count)).AppendAll(part);
        }

        return all!.Build();
    }

    /// <summary>The reduced lists of some groups, in at least one step. Each is borrowed until the next.</summary>
    private IEnumerable<(int First, Elements Lists)> Reduced(ColumnVector items, int start, int count)
    {
        using var scratch = new Arena();
        var end = start + count;
        do
        {
            scratch.Reset();
            var step = GroupsInStep(start, end);
            yield return (start, new(gathering.Reduce!(Read(items, start, step, scratch)), scratch));
            start += step;
        }
        while (start < end);
    }

    private int GroupsInStep(int start, int end)
    {
        Order();
        var found = new Span<int>(_starts + start, end - start).BinarySearch(_starts[start] + ItemsInStep);
        return found < 0 ? ~found : found;
    }

    [MethodImpl(Hot.Loop)]
    private Elements Read(ColumnVector items, int start, int count, Arena arena)
    {
        Order();
        var (first, length) = (_starts[start], _starts[start + count] - _starts[start]);
        items = _order == null ? items.Slice(first, length, arena) : items.Take(new(_order + first, length), arena);
        var ranges = arena.Allocate<ListView>(count);
        for (var i = 0; i < count; i++)
        {
            ranges[i] = new(_starts[start + i] - first, _starts[start + i + 1] - _starts[start + i]);
        }

        return new(new(gathering.StateType, PhysicalType.List, count, ranges, null, [items]), arena);
    }

    [MethodImpl(Hot.Loop)]
    private void Order()
    {
        if (_starts != null)
        {
            return;
        }

        var groupOf = _groupOf.Values;
        var starts = _starts = memory.AllocateZeroed<int>(_groups + 2L);
        var (count, isOrdered) = (_groupOf.Count, true);
        if (_groups == 1)
        {
            starts[1] = count;
            return;
        }

        for (int i = 0, last = 0; i < count; last = groupOf[i++])
        {
            starts[groupOf[i] + 2]++;
            isOrdered &= groupOf[i] >= last;
        }

        for (var group = 0; group < _groups; group++)
        {
            starts[group + 2] += starts[group + 1];
        }

        if (isOrdered)
        {
            new Span<int>(starts + 1, _groups + 1).CopyTo(new(starts, _groups + 1));
            return;
        }

        // Each group's next place ends up as the start of the group after it.
        var order = _order = memory.Allocate<int>(count);
        for (var i = 0; i < count; i++)
        {
            order[starts[groupOf[i] + 1]++] = i;
        }
    }

    private void ForgetOrder()
    {
        if (_starts != null)
        {
            memory.Free(_starts);
            memory.Free(_order);
            _starts = _order = null;
        }
    }
}
