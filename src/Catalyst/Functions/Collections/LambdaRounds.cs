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
        for (var round = 0; ; round++)
        {
            ListPicker going = new(0, active.Count, arena), ended = new(0, active.Count, arena);
            var next = new ListPicker(0, active.Count, arena);
            for (var i = 0; i < active.Count; i++)
            {
                var range = ((ListView*)lists.Data)[active.Rows[i]];
                going.AddIf(range.Length > round, i);
                ended.AddIf(range.Length <= round, i);
                next.AddIf(range.Length > round, range.Offset + round);
            }

            if (ended.Picked.Count > 0)
            {
                finished.Add((active.Take(ended.Picked, arena), states.Take(ended.Picked, arena)));
                (active, rows) = (active.Take(going.Picked, arena), rows.Take(going.Picked, arena));
                states = states.Take(going.Picked, arena);
            }

            if (active.Count == 0)
            {
                return finished.Count > 1 ? Interleaving.Merge(type, lists.Length, finished, arena)
                    : finished is [var (_, only)] ? only : states;
            }

            states = merge(rows, states, lists.Children[0].Take(next.Picked, arena));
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

        while (next.Picked is { Count: > 0 } items)
        {
            var rows = elements.Owners.Take(items, arena);
            var values = predicate(rows, elements.Items.Take(items, arena));
            next = new(0, items.Count, arena);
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
        }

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
        for (var width = 1L; Plan(elements.Ranges, width, merges) is > 0 and var count; width *= 2)
        {
            while (count > 0)
            {
                Selection left = Selection.Allocate(count, arena), right = Selection.Allocate(count, arena);
                for (var i = 0; i < count; i++)
                {
                    (left.Rows[i], right.Rows[i]) = (order.Rows[merges[i].Left], order.Rows[merges[i].Right]);
                }

                var signs =
                    comparator(elements.Owners.Take(left, arena), items.Take(right, arena), items.Take(left, arena));
                count = Advance(merges, signs.Values<int>(), order.Span, merged.Span);
            }

            merged.Span.CopyTo(order.Span);
        }

        return order;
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
