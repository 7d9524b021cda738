using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Columnar.Vectors;

/// <summary>The boxed form of a map.</summary>
internal sealed record MapValue(object?[] Keys, object?[] Values);

/// <summary>
/// Single values as objects, for literals, statistics and rare functions. A value is boxed as it is stored (a date is
/// an <see cref="int"/>, a timestamp a <see cref="long"/>), except that every decimal is an unscaled
/// <see cref="Int128"/>, text is a <see cref="string"/> (see <see cref="Utf8Text"/>), binary and variant are
/// <c>byte[]</c>, arrays and structs are <c>object?[]</c>, and a map is a <see cref="MapValue"/>.
/// </summary>
internal static class BoxedValues
{
    public static object? GetValue(this ColumnVector vector, int row)
    {
        if (vector.IsNull(row))
        {
            return null;
        }

        var children = vector.Storage.Children;
        return vector.Physical switch
        {
            _ when vector.Type is DecimalType => vector.GetDecimal(row),
            PhysicalType.Boolean => vector.Get<bool>(row),
            PhysicalType.Int8 => vector.Get<sbyte>(row),
            PhysicalType.Int16 => vector.Get<short>(row),
            PhysicalType.Int32 => vector.Get<int>(row),
            PhysicalType.Int64 => vector.Get<long>(row),
            PhysicalType.Float => vector.Get<float>(row),
            PhysicalType.Double => vector.Get<double>(row),
            PhysicalType.Interval => vector.Get<CalendarInterval>(row),
            PhysicalType.Bytes when vector.Type is StringType => vector.Get<StringView>(row).ToString(),
            PhysicalType.Bytes => vector.Get<StringView>(row).Span.ToArray(),
            PhysicalType.List when vector.Type is MapType => new MapValue(
                GetValues(children[0], vector.Get<ListView>(row)), GetValues(children[1], vector.Get<ListView>(row))),
            PhysicalType.List => GetValues(children[0], vector.Get<ListView>(row)),
            _ => GetFields(children, vector.StorageRow(row)),
        };
    }

    public static object?[] GetRow(this Batch batch, int row) => GetFields(batch.Columns(), row);

    public static ColumnVector ToVector(DataType type, ReadOnlySpan<object?> values, Arena arena)
    {
        var builder = new VectorBuilder(type, arena, values.Length);
        AppendValues(builder, values);
        return builder.Build();
    }

    public static Batch ToBatch(Seq<DataType> types, IReadOnlyList<object?[]> rows, Arena arena) =>
        new(rows.Count, [.. types.Select((type, i) => ToVector(type, [.. rows.Select(row => row[i])], arena))]);

    public static void AppendValue(this VectorBuilder builder, object? value)
    {
        if (value is null)
        {
            builder.AppendNull();
            return;
        }

        switch (builder.Type.Physical)
        {
            case var _ when builder.Type is DecimalType:
                builder.AppendDecimal((Int128)value);
                break;
            case PhysicalType.Boolean:
                builder.Append((bool)value);
                break;
            case PhysicalType.Int8:
                builder.Append((sbyte)value);
                break;
            case PhysicalType.Int16:
                builder.Append((short)value);
                break;
            case PhysicalType.Int32:
                builder.Append((int)value);
                break;
            case PhysicalType.Int64:
                builder.Append((long)value);
                break;
            case PhysicalType.Float:
                builder.Append((float)value);
                break;
            case PhysicalType.Double:
                builder.Append((double)value);
                break;
            case PhysicalType.Interval:
                builder.Append((CalendarInterval)value);
                break;
            case PhysicalType.Bytes:
                builder.AppendBytes(value is string text ? Utf8Text.Encode(text) : (byte[])value);
                break;
            default:
                AppendNested(builder, value);
                break;
        }
    }

    /// <summary>Whether two boxed values are the same to the bit, so that either can stand for the other.</summary>
    public static bool AreIdentical(object? left, object? right) => (left, right) switch
    {
        (double a, double b) => BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b),
        (float a, float b) => BitConverter.SingleToInt32Bits(a) == BitConverter.SingleToInt32Bits(b),
        (byte[] a, byte[] b) => a.AsSpan().SequenceEqual(b),
        (object?[] a, object?[] b) => a.Length == b.Length && a.Zip(b, AreIdentical).All(same => same),
        (MapValue a, MapValue b) => AreIdentical(a.Keys, b.Keys) && AreIdentical(a.Values, b.Values),
        _ => Equals(left, right),
    };

    private static void AppendNested(VectorBuilder builder, object value)
    {
        if (value is MapValue map)
        {
            AppendValues(builder.Children[0], map.Keys);
            AppendValues(builder.Children[1], map.Values);
        }
        else if (builder.Type is ArrayType)
        {
            AppendValues(builder.Children[0], (object?[])value);
        }
        else
        {
            for (var i = 0; i < builder.Children.Length; i++)
            {
                builder.Children[i].AppendValue(((object?[])value)[i]);
            }
        }

        builder.EndRow();
    }

    private static void AppendValues(VectorBuilder builder, ReadOnlySpan<object?> values)
    {
        foreach (var value in values)
        {
            builder.AppendValue(value);
        }
    }

    private static object?[] GetFields(ColumnVector[] fields, int row) =>
        Array.ConvertAll(fields, field => field.GetValue(row));

    private static object?[] GetValues(ColumnVector elements, ListView range)
    {
        var values = new object?[range.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = elements.GetValue(range.Offset + i);
        }

        return values;
    }
}
