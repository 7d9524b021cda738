using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>
/// The states of one aggregate function for many groups, in arrays indexed by group number. States leave as a vector
/// of the function's state type and are merged elsewhere: in another task, after a spill, or over a window's frame.
/// Rows and states arrive in order. Native memory comes from the arena that the accumulator was created with.
/// </summary>
internal abstract class Accumulator
{
    /// <summary>The managed memory that the states hold, roughly.</summary>
    public virtual long ManagedBytes => 0;

    /// <summary>Adds empty groups until there are this many. The number never goes down.</summary>
    public abstract void Resize(int groups);

    /// <summary>Adds each row of the arguments, which have any shape and are borrowed, to its group.</summary>
    public abstract void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch);

    /// <summary>Adds each row of what <see cref="States"/> gave, in any shape, to its group.</summary>
    public abstract void Merge(ColumnVector states, GroupIds groups, Arena scratch);

    /// <summary>The states of a range of groups. The vector may share memory with the accumulator.</summary>
    public abstract ColumnVector States(int start, int count, Arena arena);

    /// <summary>The results of a range of groups. It leaves the states as they are, so more rows may follow.</summary>
    public abstract ColumnVector Results(int start, int count, Arena arena);

    /// <summary>
    /// The result of the one group of an empty accumulator, from states that were too large to hold at once. They can
    /// be read any number of times, which lets some aggregates do without holding them.
    /// </summary>
    public virtual ColumnVector ResultOf(IEnumerable<ColumnVector> states, Arena arena)
    {
        using var scratch = new Arena();
        foreach (var some in states)
        {
            scratch.Reset();
            Merge(some, new(Selection.Repeat(0, some.Length, scratch), 1), scratch);
        }

        return Results(0, 1, arena);
    }
}

/// <summary>The group of each row of a batch.</summary>
internal sealed class GroupIds(Selection ids, int groupCount)
{
    public Selection Ids { get; } = ids;

    /// <summary>A number above every id.</summary>
    public int GroupCount { get; } = groupCount;

    public int RowCount => Ids.Count;

    public int this[int row] => Ids.Span[row];
}
