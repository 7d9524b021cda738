using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>
/// Runs lambdas whose calls for one array depend on each other. Each round makes the next call for all arrays at once.
/// The lambdas here give flat vectors.
/// </summary>
/// <remarks>An array stays in the rounds only while it has the element that the next one reads.</remarks>
internal static unsafe class LambdaRounds
{
    /// <summary>What the rounds of a fold may allocate, beyond twice its states, before it is freed.</summary>
    private const long SpareBytes = 4 << 20;

    /// <summary>Merges the elements of each flat list in turn into its state. No list is null.</summary>
    /// <param name="lists">The lists.</param>
    /// <param name="rows">The rows of the call that they are in.</param>
    /// <param name="states">The first state of each.</param>
    /// <param name="merge">The lambda, of a state and an element.</param>
    /// <param name="arena">Memory for the batch.</param>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Fold(
        ColumnVector lists, Selection rows, ColumnVector states, LambdaBody merge, Arena arena)
    {
        var (type, finished) = (states.Type, new List<(Selection, ColumnVector)>());
        var active = Selection.Range(0, lists.Length, arena);
        var (scratch, mostBytes, saved) = (NewScratch(arena), SpareBytes, 0);
        for (var round = 0; ; round++)
        {
            if (scratch.Bytes > mostBytes)
            {
                for (; saved < finished.Count; saved++)
                {
                    var (places, values) = finished[saved];
                    finished[saved] = (Selection.Of(places.Span, arena), Copy(values, arena));
                }

                var fresh = NewScratch(arena);
                (active, rows) = (Selection.Of(active.Span, fresh), Selection.Of(rows.Span, fresh));
                states = Copy(states, fresh);
                fresh.Limit += scratch.Bytes;
                arena.Free(scratch);
                (scratch, mostBytes) = (fresh, SpareBytes + (2 * fresh.Bytes));
            }

            ListPicker going = new(0, active.Count, scratch), ended = new(0, active.Count, scratch);
            var next = new ListPicker(0, active.Count, scratch);
            for (var i = 0; i < active.Count; i++)
            {
                var range = ((ListView*)lists.Data)[active.Rows[i]];
                going.AddIf(range.Length > round, i);
                ended.AddIf(range.Length <= round, i);
                next.AddIf(range.Length > round, range.Offset + round);
            }

            if (ended.Picked.Count > 0)
            {
                finished.Add((active.Take(ended.Picked, scratch), states.Take(ended.Picked, scratch)));
                (active, rows) = (active.Take(going.Picked, scratch), rows.Take(going.Picked, scratch));
                states = states.Take(going.Picked, scratch);
            }

            if (active.Count == 0)
            {
                return finished.Count > 1 ? Interleaving.Merge(type, lists.Length, finished, arena)
                    : finished is [var (_, only)] ? only : states;
            }

            states = merge(scratch, rows, states, lists.Children[0].Take(next.Picked, scratch));
        }
    }

    /// <summary>
    /// A predicate of each element up to the first of its array for which it has the decisive value. It is not run for
    /// the rest, which get that value too.
    /// </summary>
    public static ColumnVector UntilDecided(Elements elements, LambdaBody predicate, bool decisive)
    {
        var arena = elements.Arena;
        var results = ColumnVector.Allocate(DataTypes.Boolean, elements.Count, arena);
        results.Values<bool>().Fill(decisive);
        var next = new ListPicker(0, elements.Lists.Length, arena);
        foreach (var range in elements.Ranges)
        {
            next.AddIf(range.Length > 0, range.Offset);
        }

        var scratch = NewScratch(arena);
        for (var items = next.Picked; items.Count > 0; scratch.Reset())
        {
            var rows = elements.Owners.Take(items, scratch);
            var values = predicate(scratch, rows, elements.Items.Take(items, scratch));
            next = new(0, items.Count, scratch);
            for (var i = 0; i < items.Count; i++)
            {
                var item = items.Rows[i];
                results.Values<bool>()[item] = values.Get<bool>(i);
                if (values.IsNull(i))
                {
                    results.SetNull(item, arena);
                }

                var isDecided = !values.IsNull(i) && values.Get<bool>(i) == decisive;
                next.AddIf(!isDecided && item + 1 < elements.Ranges[rows.Rows[i]].End, item + 1);
            }

            next.Picked.Span.CopyTo(items.Span);
            items = items.Slice(0, next.Picked.Count);
        }

        arena.Free(scratch);
        return results;
    }

    /// <summary>
    /// The elements with each array in the order of a comparator, which gives no null. It is a merge sort, which is
    /// stable and ends even if the comparator contradicts itself.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public static Selection Sort(Elements elements, LambdaBody comparator)
    {
        var (arena, items) = (elements.Arena, elements.Items);
        var (order, merged) = (Selection.Range(0, items.Length, arena), Selection.Range(0, items.Length, arena));
        var merges = arena.Allocate<Merge>(items.Length / 2);
        var scratch = NewScratch(arena);
        for (var width = 1L; Plan(elements.Ranges, width, merges) is > 0 and var count; width *= 2)
        {
            while (count > 0)
            {
                Selection left = Selection.Allocate(count, scratch), right = Selection.Allocate(count, scratch);
                for (var i = 0; i < count; i++)
                {
                    (left.Rows[i], right.Rows[i]) = (order.Rows[merges[i].Left], order.Rows[merges[i].Right]);
                }

                var signs = comparator(
                    scratch,
                    elements.Owners.Take(left, scratch),
                    items.Take(right, scratch),
                    items.Take(left, scratch));
                count = Advance(merges, signs.Values<int>(), order.Span, merged.Span);
                scratch.Reset();
            }

            merged.Span.CopyTo(order.Span);
        }

        arena.Free(scratch);
        return order;
    }

    /// <summary>Memory that can be freed early, and may take what is left of the arena's limit.</summary>
    private static Arena NewScratch(Arena arena)
    {
        var scratch = arena.NewPart();
        scratch.Limit = arena.Limit - arena.Bytes;
        return scratch;
    }

    private static ColumnVector Copy(ColumnVector values, Arena arena)
    {
        var copy = new VectorBuilder(values.Type, arena, values.Length);
        copy.AppendAll(values);
        return copy.Build();
    }

    /// <summary>Pairs the sorted runs of a width in each array. Each pair has at least two elements.</summary>
    [MethodImpl(Hot.Loop)]
    private static int Plan(Span<ListView> ranges, long width, Merge* merges)
    {
        var count = 0;
        foreach (var range in ranges)
        {
            for (long start = range.Offset; start + width < range.End; start += 2 * width)
            {
                var middle = (int)(start + width);
                merges[count++] = new((int)start, middle, middle, (int)Math.Min(middle + width, range.End));
            }
        }

        return count;
    }

    /// <summary>Moves one element of each merge, or the rest once a run ends, and keeps those that go on.</summary>
    [MethodImpl(Hot.Loop)]
    private static int Advance(Merge* merges, Span<int> signs, Span<int> order, Span<int> merged)
    {
        var count = 0;
        for (var i = 0; i < signs.Length; i++)
        {
            var (left, middle, right, end) = merges[i];
            merged[left + right - middle] = signs[i] >= 0 ? order[left++] : order[right++];
            if (left < middle && right < end)
            {
                merges[count++] = new(left, middle, right, end);
            }
            else
            {
                (left < middle ? order[left..middle] : order[right..end]).CopyTo(merged[(left + right - middle)..]);
            }
        }

        return count;
    }

    /// <summary>What is left of two runs that met at the middle.</summary>
    private readonly record struct Merge(int Left, int Middle, int Right, int End);
}
