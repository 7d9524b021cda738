using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Windows;

/// <summary>Runs of neighbouring rows, such as partitions or peers.</summary>
/// <param name="IndexOf">The run of each row.</param>
/// <param name="Starts">The first row of each run, and after the last the number of rows.</param>
internal readonly unsafe record struct Runs(Selection IndexOf, Selection Starts)
{
    public int Count => Starts.Count - 1;

    public int Start(int row) => Starts.Rows[IndexOf.Rows[row]];

    public int End(int row) => Starts.Rows[IndexOf.Rows[row] + 1];

    /// <summary>The runs of rows that are equal in all the columns.</summary>
    public static Runs Of(IEnumerable<ColumnVector> columns, int rows, Arena arena)
    {
        // Bit i says that row i + 1 is like row i.
        ulong* same = null;
        foreach (var column in rows > 1 ? columns : [])
        {
            var equal = Comparisons.Compare(
                ComparisonKind.NullSafeEqual,
                column.Slice(0, rows - 1, arena),
                column.Slice(1, rows - 1, arena),
                arena);
            same = Bitmap.Intersect(same, Booleans.RowsThatAre(true, equal, arena), rows - 1, arena);
        }

        var indexOf = Selection.Allocate(rows, arena);
        var starts = arena.Allocate<int>(same == null ? 2 : rows + 1L);
        var count = 0;
        for (var row = 0; row < rows; row++)
        {
            starts[count] = row;
            count += row > 0 && Bitmap.IsValid(same, row - 1) ? 0 : 1;
            indexOf.Rows[row] = count - 1;
        }

        starts[count] = rows;
        return new(indexOf, new(starts, count + 1));
    }
}
