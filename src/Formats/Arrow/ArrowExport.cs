using System.Runtime.InteropServices;
using Apache.Arrow;
using Frames.Core.Serialization;
using A = Apache.Arrow.Types;

namespace Frames.Formats.Arrow;

/// <summary>Copies vectors into Arrow's arrays.</summary>
internal static unsafe class ArrowExport
{
    public static RecordBatch ToRecords(Batch batch, Seq<DataType> types, Schema schema)
    {
        using var copy = BatchBuilder.CopyOf(batch, types);
        var arrays = copy.Build().Columns().Zip(schema.FieldsList, (column, field) => ToData(column, field.DataType));
        return new RecordBatch(schema, [.. arrays.Select(ArrowArrayFactory.BuildArray)], batch.RowCount);
    }

    /// <summary>
    /// Converts a flat vector whose lists lie end to end, as a <see cref="VectorBuilder"/> makes them.
    /// </summary>
    private static ArrayData ToData(ColumnVector vector, A.IArrowType type)
    {
        if (type is A.NullType)
        {
            return new ArrayData(type, vector.Length, vector.Length, 0, []);
        }

        var nulls = vector.MayHaveNulls ? vector.Length - Bitmap.CountSet(vector.Validity, vector.Length) : 0;
        var validity = nulls == 0
            ? ArrowBuffer.Empty
            : Copy(new ReadOnlySpan<byte>(vector.Validity, (vector.Length + 7) / 8));
        return new ArrayData(type, vector.Length, nulls, 0, [validity, .. Buffers(vector)], Children(vector, type));
    }

    private static ArrowBuffer Copy<T>(ReadOnlySpan<T> values)
        where T : unmanaged => new(MemoryMarshal.AsBytes(values).ToArray());

    private static ArrowBuffer Each<T>(ColumnVector vector, Func<int, T> valueAt)
        where T : unmanaged => Copy<T>(Enumerable.Range(0, vector.Length).Select(valueAt).ToArray());

    private static ArrowBuffer[] Buffers(ColumnVector vector) => vector.Physical switch
    {
        _ when vector.Type is DecimalType => [Each(vector, vector.GetDecimal)],
        PhysicalType.Struct => [],
        PhysicalType.Boolean =>
            [new ArrowBuffer.BitmapBuilder(vector.Length).AppendRange(vector.Values<bool>().ToArray()).Build()],
        PhysicalType.List => [Offsets(vector, row => vector.Get<ListView>(row).Length)],
        PhysicalType.Bytes => [Offsets(vector, row => vector.Get<StringView>(row).Length), Concatenate(vector)],
        PhysicalType.Interval => [Each(vector, row => InNanoseconds(vector.Get<CalendarInterval>(row)))],
        _ => [Copy(new ReadOnlySpan<byte>(vector.Data, vector.Length * vector.Physical.Width()))],
    };

    private static ArrayData[]? Children(ColumnVector vector, A.IArrowType type)
    {
        if (type is A.MapType { KeyValueType: var entries })
        {
            return
            [
                new ArrayData(entries, vector.Children[0].Length, 0, 0, [ArrowBuffer.Empty], Children(vector, entries))
            ];
        }

        return type is A.NestedType nested
            ? [.. vector.Children.Select((child, i) => ToData(child, nested.Fields[i].DataType))]
            : null;
    }

    private static ArrowBuffer Offsets(ColumnVector vector, Func<int, int> lengthAt)
    {
        var offsets = new int[vector.Length + 1];
        for (var row = 0; row < vector.Length; row++)
        {
            offsets[row + 1] = checked(offsets[row] + lengthAt(row));
        }

        return Copy<int>(offsets);
    }

    private static ArrowBuffer Concatenate(ColumnVector vector)
    {
        var bytes = new ByteWriter();
        foreach (ref readonly var view in vector.Values<StringView>())
        {
            bytes.WriteBytes(view.Span);
        }

        return Copy<byte>(bytes.Written);
    }

    private static CalendarInterval InNanoseconds(CalendarInterval interval) =>
        interval.Microseconds is <= long.MaxValue / 1000 and >= long.MinValue / 1000
            ? interval with { Microseconds = interval.Microseconds * 1000 }
            : throw new FramesException(
                "ARITHMETIC_OVERFLOW", "An interval's time is too long for Arrow's nanoseconds.");
}
