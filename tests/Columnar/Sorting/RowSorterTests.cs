using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Sorting;

public sealed class RowSorterTests
{
    [Fact]
    public void Rows_come_out_as_from_a_stable_sort_of_boxed_values() => ForAll(600, random =>
    {
        var rows = random.Length();
        var columns = random.Random.GetItems(RandomVectors.Types, random.Pick(1, 2, 3))
            .Select(type => random.Vector(type, rows)).ToList();
        var keys = columns.Select((_, i) => new SortKey(i, random.Pick(true, false), random.Pick(true, false))).ToSeq();
        var expected = keys.Aggregate(Enumerable.Range(0, rows).OrderBy(_ => 0), (sorted, key) => sorted
            .ThenBy(row => columns[key.Column].Values[row] is null != key.NullsFirst)
            .CreateOrderedEnumerable(
                row => columns[key.Column].Values[row], ValueComparer.Instance, descending: !key.Ascending));

        var batch = new Batch(rows, [.. columns.Select(column => column.Vector)]);
        Assert.Equal(expected, new RowOrder(keys).Sort(batch, random.Arena).Span.ToArray());
    });
}
