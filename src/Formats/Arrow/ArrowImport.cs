using System.Runtime.InteropServices;
using Apache.Arrow;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Formats.Files;
using A = Apache.Arrow.Types;

namespace Frames.Formats.Arrow;

/// <summary>
/// Copies Arrow's arrays into vectors. It reads through spans, which check every offset that a file claims.
/// </summary>
internal static class ArrowImport
{
    public static void Append(VectorBuilder column, ArrayData data, long start, long count)
    {
        ReadErrors.Require(
            start >= 0 && count >= 0 && start + count <= data.Length, "An offset lies outside its array.");
        var kind = data.DataType.TypeId;
        var validity = kind == A.ArrowTypeId.Null || data.NullCount == 0 ? [] : data.Buffers[0].Span;
        for (var row = data.Offset + (int)start; count-- > 0; row++)
        {
            if (kind == A.ArrowTypeId.Null || (!validity.IsEmpty && !BitUtility.GetBit(validity, row)))
            {
                column.AppendNull();
            }
            else if (data.DataType is A.DictionaryType dictionary)
            {
                Append(column, data.Dictionary, Integer(data, dictionary.IndexType, row), 1);
            }
            else if (column.Type.Physical.IsNested())
            {
                AppendNested(column, data, row);
            }
            else
            {
                AppendScalar(column, data, row);
            }
        }
    }

    private static T At<T>(ArrayData data, int row)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(data.Buffers[1].Span)[row];

    private static void AppendNested(VectorBuilder column, ArrayData data, int row)
    {
        var (start, end) = data.DataType switch
        {
            A.StructType => (row, row + 1),
            A.FixedSizeListType list => ((long)row * list.ListSize, (row + 1L) * list.ListSize),
            A.LargeListType => (At<long>(data, row), At<long>(data, row + 1)),
            _ => (At<int>(data, row), At<int>(data, row + 1)),
        };
        var children = column.Type is MapType ? data.Children[0].Children : data.Children;
        for (var i = 0; i < column.Children.Length; i++)
        {
            Append(column.Children[i], children[i], start, end - start);
        }

        column.EndRow();
    }

    private static void AppendScalar(VectorBuilder column, ArrayData data, int row)
    {
        switch (column.Type.Physical)
        {
            case var _ when column.Type is DecimalType type:
                var unscaled = data.DataType is A.UInt64Type ? At<ulong>(data, row) : At<Int128>(data, row);
                ReadErrors.Require(
                    DecimalMath.Fits(unscaled, type.Precision), "A decimal has more digits than its type.");
                column.AppendDecimal(unscaled);
                break;
            case PhysicalType.Boolean:
                column.Append(BitUtility.GetBit(data.Buffers[1].Span, row));
                break;
            case PhysicalType.Int8:
                column.Append(At<sbyte>(data, row));
                break;
            case PhysicalType.Int16:
                column.Append((short)Integer(data, data.DataType, row));
                break;
            case PhysicalType.Int32:
                column.Append(checked((int)Integer(data, data.DataType, row)));
                break;
            case PhysicalType.Int64:
                column.Append(Integer(data, data.DataType, row));
                break;
            case PhysicalType.Float:
                column.Append(data.DataType is A.HalfFloatType ? (float)At<Half>(data, row) : At<float>(data, row));
                break;
            case PhysicalType.Double:
                column.Append(At<double>(data, row));
                break;
            case PhysicalType.Interval:
                var interval = At<CalendarInterval>(data, row);
                column.Append(interval with { Microseconds = interval.Microseconds / 1000 });
                break;
            default:
                column.AppendBytes(Bytes(data, row));
                break;
        }
    }

    /// <summary>An integer, or a date or time in the unit in which Frames holds it.</summary>
    private static long Integer(ArrayData data, A.IArrowType type, int row) => type switch
    {
        A.Int64Type or A.UInt64Type => At<long>(data, row),
        A.Int32Type or A.Date32Type or A.IntervalType => At<int>(data, row),
        A.Int8Type => At<sbyte>(data, row),
        A.Int16Type => At<short>(data, row),
        A.UInt8Type => At<byte>(data, row),
        A.UInt16Type => At<ushort>(data, row),
        A.UInt32Type => At<uint>(data, row),
        A.Date64Type => Micros.Floor(At<long>(data, row), Micros.PerDay / 1000),
        A.Time32Type time => 1000 * ToMicros(At<int>(data, row), time.Unit),
        A.Time64Type time => checked(1000 * ToMicros(At<long>(data, row), time.Unit)),
        _ => ToMicros(At<long>(data, row), ((A.TimeBasedType)type).Unit),
    };

    private static long ToMicros(long value, A.TimeUnit unit) => unit switch
    {
        A.TimeUnit.Second => checked(value * Micros.PerSecond),
        A.TimeUnit.Millisecond => checked(value * Micros.PerMillisecond),
        A.TimeUnit.Microsecond => value,
        _ => Micros.Floor(value, 1000),
    };

    private static ReadOnlySpan<byte> Bytes(ArrayData data, int row) => data.DataType switch
    {
        A.FixedSizeBinaryType fixedSize =>
            data.Buffers[1].Span.Slice(checked(row * fixedSize.ByteWidth), fixedSize.ByteWidth),
        A.LargeStringType or A.LargeBinaryType =>
            data.Buffers[2].Span[checked((int)At<long>(data, row))..checked((int)At<long>(data, row + 1))],
        A.StringViewType or A.BinaryViewType => At<int>(data, 4 * row) is var length && length <= StringView.MaxInline
            ? data.Buffers[1].Span.Slice((16 * row) + 4, length)
            : data.Buffers[2 + At<int>(data, (4 * row) + 2)].Span.Slice(At<int>(data, (4 * row) + 3), length),
        _ => data.Buffers[2].Span[At<int>(data, row)..At<int>(data, row + 1)],
    };
}
