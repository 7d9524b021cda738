using System.Collections.Immutable;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;

namespace Frames.Sql;

/// <summary>
/// The DataFrames that one was made from. A column taken from one of them, as <c>orders["id"]</c> is, has the same id
/// in all that follow, until a self-join gives its right side new ids. Each such change is noted here.
/// </summary>
internal sealed class Lineage
{
    private readonly ImmutableHashSet<Lineage> _ancestors;
    private readonly ImmutableList<Renaming> _renamings;

    /// <summary>The lineage of a DataFrame that was made from no other.</summary>
    public Lineage()
        : this([], [])
    {
    }

    private Lineage(ImmutableHashSet<Lineage> ancestors, ImmutableList<Renaming> renamings) =>
        (_ancestors, _renamings) = (ancestors.Add(this), renamings);

    public static FramesException Ambiguous(ColumnRef column) => new(
        "AMBIGUOUS_COLUMN_REFERENCE",
        $"{Names.Quote(column.Name)} is on both sides of a self-join. Name each side with As, and take it from one.");

    public Lineage Next() => new(_ancestors, _renamings);

    public bool Overlaps(Lineage other) => _ancestors.Overlaps(other._ancestors);

    /// <summary>The lineage of a join or union, whose right side may have been given new ids.</summary>
    public Lineage With(Lineage right, IReadOnlyDictionary<ColumnId, ColumnId>? newIds)
    {
        var renamings = _renamings.AddRange(right._renamings.Except(_renamings));
        if (newIds is not null)
        {
            // What both sides were made from counts as the left side, unless it is the right side itself.
            renamings = renamings.Add(new(right._ancestors.Except(_ancestors).Add(right), newIds, right == this));
        }

        return new(_ancestors.Union(right._ancestors), renamings);
    }

    /// <summary>A column of an earlier DataFrame, under the id that it has now.</summary>
    public ColumnRef Find(Lineage owner, ColumnRef column)
    {
        foreach (var renaming in _renamings.Where(renaming => renaming.Owners.Contains(owner)))
        {
            if (renaming.NewIds.TryGetValue(column.Id, out var id))
            {
                column = !renaming.IsAmbiguous ? column with { Id = id } : throw Ambiguous(column);
            }
        }

        return column;
    }

    private sealed record Renaming(
        ImmutableHashSet<Lineage> Owners, IReadOnlyDictionary<ColumnId, ColumnId> NewIds, bool IsAmbiguous);
}
