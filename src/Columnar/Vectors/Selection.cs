using Frames.Columnar.Memory;

namespace Frames.Columnar.Vectors;

/// <summary>Row numbers in native memory. A filter gives them in order; a join may repeat and reorder them.</summary>
internal readonly unsafe struct Selection(int* rows, int count)
{
    public int* Rows { get; } = rows;

    public int Count { get; } = count;

    public Span<int> Span => new(Rows, Count);

    /// <summary>Room for row numbers, which the caller fills through <see cref="Span"/>.</summary>
    public static Selection Allocate(int count, Arena arena) => new(arena.Allocate<int>(count), count);

    public static Selection Of(ReadOnlySpan<int> rows, Arena arena)
    {
        var selection = Allocate(rows.Length, arena);
        rows.CopyTo(selection.Span);
        return selection;
    }

    public static Selection Range(int start, int count, Arena arena)
    {
        var selection = Allocate(count, arena);
        for (var i = 0; i < count; i++)
        {
            selection.Rows[i] = start + i;
        }

        return selection;
    }

    public static Selection Repeat(int row, int count, Arena arena)
    {
        var selection = Allocate(count, arena);
        selection.Span.Fill(row);
        return selection;
    }

    public Selection Slice(int start, int count) => new(Rows + start, Span.Slice(start, count).Length);

    /// <summary>For row numbers that rise: how many are below a given one.</summary>
    public int CountBefore(int row)
    {
        var index = Span.BinarySearch(row);
        return index < 0 ? ~index : index;
    }

    /// <summary>The row numbers at the given positions of this selection.</summary>
    public Selection Take(Selection positions, Arena arena)
    {
        var taken = Allocate(positions.Count, arena);
        Kernels.Gather.Values(Rows, positions, taken.Rows);
        return taken;
    }
}
