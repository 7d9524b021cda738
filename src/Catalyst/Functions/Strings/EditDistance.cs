using System.Buffers;
using System.Text;
using Frames.Columnar.Text;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>The fewest characters to insert, drop or replace to turn one text into another.</summary>
internal static class EditDistance
{
    public static int Between(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right, CancellationToken cancellation) =>
        left.Length < right.Length ? Between(right, left, cancellation)
            : right.Length is > 0 and <= 64 && Ascii.IsValid(left) && Ascii.IsValid(right) ? ByBits(left, right)
            : ByTable(left, right, cancellation);

    // Myers' method holds a column of the table as the bits of its steps up and down.
    private static int ByBits(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word)
    {
        Span<ulong> places = stackalloc ulong[128];
        for (var i = 0; i < word.Length; i++)
        {
            places[word[i]] |= 1UL << i;
        }

        var (up, down, distance, last) = (ulong.MaxValue, 0UL, word.Length, word.Length - 1);
        foreach (var next in text)
        {
            var equal = places[next];
            var level = (((equal & up) + up) ^ up) | equal | down;
            var (rises, falls) = (down | ~(level | up), up & level);
            distance += (int)(rises >> last & 1) - (int)(falls >> last & 1);
            (rises, falls) = (rises << 1 | 1, falls << 1);
            (up, down) = (falls | ~(level | rises), rises & level);
        }

        return distance;
    }

    private static int ByTable(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word, CancellationToken cancellation)
    {
        var room = ArrayPool<int>.Shared.Rent(2 * word.Length + 1);
        var letters = room.AsSpan(word.Length + 1);
        var count = 0;
        while (!word.IsEmpty)
        {
            letters[count++] = Characters.TakeRune(ref word).Value;
        }

        var costs = room.AsSpan(0, count + 1);
        for (var i = 0; i <= count; i++)
        {
            costs[i] = i;
        }

        while (!text.IsEmpty)
        {
            cancellation.ThrowIfCancellationRequested();
            var (next, diagonal) = (Characters.TakeRune(ref text).Value, costs[0]++);
            for (var i = 1; i <= count; i++)
            {
                var replaced = diagonal + (next == letters[i - 1] ? 0 : 1);
                (diagonal, costs[i]) = (costs[i], Math.Min(Math.Min(costs[i], costs[i - 1]) + 1, replaced));
            }
        }

        var distance = costs[count];
        ArrayPool<int>.Shared.Return(room);
        return distance;
    }
}
