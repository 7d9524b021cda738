using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Sorting;

internal readonly record struct SortKey(int Column, bool Ascending = true, bool NullsFirst = true);

/// <summary>An order on the rows of batches that have the same columns.</summary>
internal sealed class RowOrder(Seq<SortKey> keys)
{
    public Seq<SortKey> Keys => keys;

    /// <summary>Compares two rows in one key's direction.</summary>
    public static int Compare(SortKey key, ColumnVector left, int leftRow, ColumnVector right, int rightRow)
    {
        var order = Ordering.Compare(left, leftRow, right, rightRow);
        return (left.IsNull(leftRow) || right.IsNull(rightRow) ? key.NullsFirst : key.Ascending) ? order : -order;
    }

    public int Compare(Batch left, int leftRow, Batch right, int rightRow)
    {
        foreach (var key in keys)
        {
            if (Compare(key, left[key.Column], leftRow, right[key.Column], rightRow) is not 0 and var order)
            {
                return order;
            }
        }

        return 0;
    }

    /// <summary>The batch's rows in order. Equal rows keep the order that they had.</summary>
    public Selection Sort(Batch batch, Arena arena) => RowSorter.Sort(batch, keys, arena);

    /// <summary>
    /// In a sorted batch, the first row from a start that comes after a bound, or at it if that counts too.
    /// </summary>
    public int FirstAfter(Batch sorted, int start, Batch bounds, int boundRow, bool orAt = false)
    {
        for (var end = sorted.RowCount; start < end;)
        {
            var middle = start + ((end - start) / 2);
            var isAfter = Compare(sorted, middle, bounds, boundRow) >= (orAt ? 0 : 1);
            (start, end) = isAfter ? (start, middle) : (middle + 1, end);
        }

        return start;
    }
}
