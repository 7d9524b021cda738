using System.Runtime.CompilerServices;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>SQL's order of single values: NaN is last and equal to itself, and -0.0 equals 0.0.</summary>
internal static class Ordering
{
    /// <summary>Compares two slots of any type that is not nested.</summary>
    [MethodImpl(Hot.Inline)]
    public static int Compare<T>(T left, T right)
        where T : unmanaged
    {
        if (typeof(T) == typeof(double))
        {
            return CompareFloats((double)(object)left, (double)(object)right);
        }

        if (typeof(T) == typeof(float))
        {
            return CompareFloats((float)(object)left, (float)(object)right);
        }

        if (typeof(T) == typeof(CalendarInterval))
        {
            var (a, b) = ((CalendarInterval)(object)left, (CalendarInterval)(object)right);
            return (a.Months, a.Days, a.Microseconds).CompareTo((b.Months, b.Days, b.Microseconds));
        }

        return Comparer<T>.Default.Compare(left, right);
    }

    /// <summary>Compares rows of two vectors of one type and any shape. Null comes first, at every depth.</summary>
    public static int Compare(ColumnVector left, int leftRow, ColumnVector right, int rightRow)
    {
        var (leftNull, rightNull) = (left.IsNull(leftRow), right.IsNull(rightRow));
        if (leftNull || rightNull)
        {
            return rightNull.CompareTo(leftNull);
        }

        return left.Physical switch
        {
            PhysicalType.Int64 when right.Physical == PhysicalType.Int64 => Slots<long>(),
            PhysicalType.Int64 or PhysicalType.Int128 => left.GetDecimal(leftRow).CompareTo(right.GetDecimal(rightRow)),
            PhysicalType.Boolean or PhysicalType.Int8 => Slots<sbyte>(),
            PhysicalType.Int16 => Slots<short>(),
            PhysicalType.Int32 => Slots<int>(),
            PhysicalType.Float => Slots<float>(),
            PhysicalType.Double => Slots<double>(),
            PhysicalType.Bytes => Slots<StringView>(),
            PhysicalType.Interval => Slots<CalendarInterval>(),
            PhysicalType.List => CompareLists(
                left.Storage.Children,
                left.Get<ListView>(leftRow),
                right.Storage.Children,
                right.Get<ListView>(rightRow)),
            _ => Compare(
                left.Storage.Children, left.StorageRow(leftRow), right.Storage.Children, right.StorageRow(rightRow)),
        };

        int Slots<T>()
            where T : unmanaged => Compare(left.Get<T>(leftRow), right.Get<T>(rightRow));
    }

    /// <summary>Compares rows column by column.</summary>
    public static int Compare(ColumnVector[] left, int leftRow, ColumnVector[] right, int rightRow)
    {
        for (var i = 0; i < left.Length; i++)
        {
            if (Compare(left[i], leftRow, right[i], rightRow) is not 0 and var order)
            {
                return order;
            }
        }

        return 0;
    }

    private static int CompareLists(ColumnVector[] left, ListView leftRange, ColumnVector[] right, ListView rightRange)
    {
        for (var i = 0; i < Math.Min(leftRange.Length, rightRange.Length); i++)
        {
            if (Compare(left, leftRange.Offset + i, right, rightRange.Offset + i) is not 0 and var order)
            {
                return order;
            }
        }

        return leftRange.Length - rightRange.Length;
    }

    [MethodImpl(Hot.Inline)]
    private static int CompareFloats(double left, double right) =>
        left < right ? -1 : left > right ? 1 : double.IsNaN(left).CompareTo(double.IsNaN(right));
}
