using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization;

/// <summary>The classes of columns that some predicates make equal, directly or through each other.</summary>
internal sealed class EqualColumns
{
    private readonly Dictionary<ColumnRef, List<ColumnRef>> _classOf = [];

    public EqualColumns(IEnumerable<Expression> predicates)
    {
        foreach (var equality in predicates.Where(IsEquality))
        {
            var (kept, merged) = (ClassOf((ColumnRef)equality.Children[0]), ClassOf((ColumnRef)equality.Children[1]));
            if (kept != merged)
            {
                kept.AddRange(merged);
                merged.ForEach(column => _classOf[column] = kept);
            }
        }
    }

    public IEnumerable<List<ColumnRef>> Classes => _classOf.Values.Distinct();

    public static bool IsEquality(Expression predicate) =>
        predicate is Comparison(ComparisonKind.Equal, ColumnRef left, ColumnRef right) && left.Type == right.Type
            && !left.Equals(right);

    /// <summary>The columns of a column's class, or none if no equality names it.</summary>
    public IReadOnlyList<ColumnRef> To(ColumnRef column) => _classOf.GetValueOrDefault(column, []);

    private List<ColumnRef> ClassOf(ColumnRef column) =>
        _classOf.TryGetValue(column, out var known) ? known : _classOf[column] = [column];
}
