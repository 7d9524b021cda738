using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Syntax;

namespace Frames.Sql;

/// <summary>
/// Decides which side of a join each column of its condition is on, where both sides were made from one DataFrame. As
/// in Spark, a column that is equated with itself compares the two sides. Any other use of a column that both sides
/// have must be clear from the rest of the condition, or it is refused.
/// </summary>
internal sealed class JoinCondition(Resolved left, Resolved right, Lineage lineage, QueryEnvironment environment)
{
    private readonly Resolved _both = left with { Columns = [.. left.Columns, .. right.Columns] };
    private readonly Dictionary<ColumnRef, Use> _uses = new(ReferenceEqualityComparer.Instance);

    public Expression Build(Column condition)
    {
        var built = new ColumnContext(environment.Reader, Note).Build(condition).TransformUp(Resolve);
        var hasNames = built.Contains(node => node is ColumnName);
        foreach (var use in _uses.Values)
        {
            // With df["a"] < df["b"] and no word of the other side, df stands for both.
            if (use.Meant.Count > 1 || (IsOnBothSides(use) && !hasNames && !_uses.Values.Any(o => AreApart(use, o))))
            {
                throw Lineage.Ambiguous(use.Taken);
            }
        }

        return built;
    }

    private ColumnRef Note(Lineage owner, ColumnRef column)
    {
        var places = lineage.Places(owner, column);
        var use = new Use(column, places.ConvertAll(place => place.Column), Lineage.Choose(places, _both));
        var marker = use.Meant.FirstOrDefault(column) with { };
        _uses[marker] = use;
        return marker;
    }

    private Expression Resolve(Expression node)
    {
        if (node is not Operation { Operands: [ColumnRef a, ColumnRef b] } operation
            || !_uses.TryGetValue(a, out var first) || !_uses.TryGetValue(b, out var second)
            || first.Taken != second.Taken || first.Places.Union(second.Places).Count() < 2
            || (first.Meant, second.Meant) is ([var one], [var other]) && one != other)
        {
            return node;
        }

        _uses.Remove(a);
        _uses.Remove(b);
        return operation.Name is "=" or "<=>"
            ? operation with { Operands = [On(left, first, second), On(right, first, second)] }
            : throw Lineage.Ambiguous(first.Taken);
    }

    private ColumnRef On(Resolved side, Use first, Use second)
    {
        IEnumerable<ColumnRef>[] choices =
        [
            first.Meant.Union(second.Meant).Where(side.Plan.OutputSet.Contains),
            side.Columns.Intersect(first.Places.Union(second.Places)),
            side.Columns.Where(column => environment.SameName(column.Name, first.Taken.Name)),
        ];
        return choices.Select(choice => choice.ToList()).FirstOrDefault(choice => choice.Count > 0) is [var only]
            ? only
            : throw Lineage.Ambiguous(first.Taken);
    }

    private bool IsOnBothSides(Use use) =>
        use.Places.Exists(left.Columns.Contains) && use.Places.Exists(right.Columns.Contains);

    private bool AreApart(Use first, Use second) =>
        first.Meant.Exists(left.Plan.OutputSet.Contains) != second.Meant.Exists(left.Plan.OutputSet.Contains);

    /// <param name="Taken">The column, as its own DataFrame has it.</param>
    /// <param name="Places">Where it is among the sides' columns.</param>
    /// <param name="Meant">Those of them that the user may mean.</param>
    private sealed record Use(ColumnRef Taken, List<ColumnRef> Places, List<ColumnRef> Meant);
}
