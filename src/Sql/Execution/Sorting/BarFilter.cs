using System.Runtime.CompilerServices;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Sources;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Sorting;

/// <summary>
/// The first key of the last row that a top-k is known to keep. It rises as the tasks of a process find better rows,
/// and passes the values that are no worse.
/// </summary>
internal sealed record BarFilter(ColumnRef Column, SortKey Key) : RuntimeFilter(Column)
{
    // Tasks race to set it, and each of their values is a true bar.
    private readonly StrongBox<object?> _bar = new();

    /// <summary>The rows that are not known to be worse than a bar.</summary>
    public static unsafe Selection Contenders(ColumnVector values, ColumnVector bar, SortKey key, Arena scratch)
    {
        var isWorse = Comparisons.Compare(
            key.Ascending ? ComparisonKind.Greater : ComparisonKind.Less,
            values,
            ColumnVector.Constant(bar, values.Length),
            scratch);
        return Booleans.Select(Booleans.RowsThatAre(true, isWorse, scratch), values.Length, scratch, set: false);
    }

    public void Offer(object? value)
    {
        if (value is not null
            && (_bar.Value is not { } bar || ValueComparer.Instance.Compare(value, bar) < 0 == Key.Ascending))
        {
            _bar.Value = value;
        }
    }

    public override Func<ColumnVector, Arena, Selection> Test(OperatorTask task) => (values, scratch) =>
        _bar.Value is { } bar
            ? Contenders(values, BoxedValues.ToVector(values.Type, [bar], scratch), Key, scratch)
            : Selection.Range(0, values.Length, scratch);

    public override SourceFilter[] ForSource(OperatorTask task, int column) => [new SourceFilter.Changing(() =>
    {
        var kind = Key.Ascending ? ComparisonKind.LessOrEqual : ComparisonKind.GreaterOrEqual;
        return _bar.Value is not { } bar ? new SourceFilter.All([])
            : Key.NullsFirst
                ? new SourceFilter.Any([new SourceFilter.Compare(column, kind, bar), new SourceFilter.IsNull(column)])
                : new SourceFilter.Compare(column, kind, bar);
    })];
}
