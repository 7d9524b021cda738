using System.Buffers.Binary;
using System.Numerics;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Values;

/// <summary>Version 1 of Parquet's variant encoding: a dictionary of field names, followed here by the value.</summary>
internal static class VariantEncoding
{
    public const int MaxDepth = 256;

    // The low two bits of a value's first byte.
    private const int Primitive = 0, ShortString = 1, Object = 2, Array = 3;

    // The bits above them, for a primitive.
    private enum Kind
    {
        Null,
        True,
        False,
        Int8,
        Int16,
        Int32,
        Int64,
        Double,
        Decimal4,
        Decimal8,
        Decimal16,
        Date,
        Timestamp,
        TimestampNtz,
        Float,
        Binary,
        String,
    }

    public static byte[] Write(Variant variant)
    {
        var ids = new OrderedDictionary<string, int>();
        var value = Encode(variant, ids, depth: 0);
        var names = ids.Keys.Select(name => Utf8Text.Encode(name)).ToList();
        var width = Width(Math.Max(names.Count, names.Sum(name => name.Length)));
        var bytes = Put(Put(new Utf8Builder(), 1 | (width - 1) << 6, 1), names.Count, width);
        return PutParts(bytes, names, width).Append(value).Written.ToArray();
    }

    public static Variant Read(byte[] bytes)
    {
        try
        {
            var width = (bytes[0] & 15) == 1 ? (bytes[0] >> 6) + 1 : throw Malformed(null);
            var count = Unsigned(bytes, 1, width);
            var offsets = Numbers(bytes, 1 + width, count + 1, width);
            var text = bytes.AsMemory(1 + (count + 2) * width);
            var names = offsets.Zip(offsets.Skip(1), (start, end) => Utf8Text.Decode(text.Span[start..end])).ToArray();
            return Decode(text[offsets[^1]..], names, depth: 0);
        }
        catch (Exception cause) when (cause is ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            throw Malformed(cause);
        }
    }

    private static FramesException Malformed(Exception? cause) =>
        new("MALFORMED_VARIANT", "The bytes of a variant value are damaged.", cause);

    private static int Width(int largest) => BitOperations.Log2((uint)largest) / 8 + 1;

    private static Utf8Builder Put(Utf8Builder bytes, Int128 value, int width)
    {
        Span<byte> all = stackalloc byte[16];
        BinaryPrimitives.WriteInt128LittleEndian(all, value);
        return bytes.Append(all[..width]);
    }

    private static Utf8Builder Put(Kind kind, Int128 value = default, int width = 0) =>
        Put(Put(new Utf8Builder(), (int)kind << 2, 1), value, width);

    private static Utf8Builder PutParts(Utf8Builder bytes, List<byte[]> parts, int width)
    {
        var offset = 0;
        Put(bytes, 0, width);
        parts.ForEach(part => Put(bytes, offset += part.Length, width));
        parts.ForEach(part => bytes.Append(part));
        return bytes;
    }

    private static byte[] Encode(Variant variant, OrderedDictionary<string, int> ids, int depth) =>
        (variant.Value switch
        {
            null => Put(Kind.Null),
            bool truth => Put(truth ? Kind.True : Kind.False),
            int days => Put(Kind.Date, days, 4),
            long micros when variant.Type is TimestampType => Put(Kind.Timestamp, micros, 8),
            long micros when variant.Type is TimestampNtzType => Put(Kind.TimestampNtz, micros, 8),
            long n =>
                n == (sbyte)n ? Put(Kind.Int8, n, 1) : n == (int)n ? Put(Kind.Int32, n, 4) : Put(Kind.Int64, n, 8),
            float number => Put(Kind.Float, BitConverter.SingleToInt32Bits(number), 4),
            double number => Put(Kind.Double, BitConverter.DoubleToInt64Bits(number), 8),
            Int128 unscaled when variant.Type is DecimalType { Precision: <= 18 } type =>
                Put(Put(Kind.Decimal8, type.Scale, 1), unscaled, 8),
            Int128 unscaled => Put(Put(Kind.Decimal16, ((DecimalType)variant.Type).Scale, 1), unscaled, 16),
            byte[] bytes => Put(Kind.Binary, bytes.Length, 4).Append(bytes),
            string text when Utf8Text.Encode(text) is var bytes => bytes.Length < 64
                ? Put(new Utf8Builder(), ShortString | bytes.Length << 2, 1).Append(bytes)
                : Put(Kind.String, bytes.Length, 4).Append(bytes),
            _ when depth < MaxDepth => EncodeNested(variant, ids, depth),
            _ => throw new FramesException(
                "VARIANT_SIZE_LIMIT", $"A variant can be nested {MaxDepth} levels deep at most."),
        }).Written.ToArray();

    private static Utf8Builder EncodeNested(Variant variant, OrderedDictionary<string, int> ids, int depth)
    {
        var fields = variant.Fields ?? [];
        var parts = (variant.Elements ?? fields.Select(field => field.Value))
            .Select(item => Encode(item, ids, depth + 1)).ToList();
        var fieldIds =
            fields.Select(field => ids.TryAdd(field.Key, ids.Count) ? ids.Count - 1 : ids[field.Key]).ToList();
        var width = Width(parts.Sum(part => part.Length));
        var idWidth = Width(ids.Count);
        var large = parts.Count > 255 ? 1 : 0;
        var header = variant.Fields is null ? Array | large << 4 : Object | (idWidth - 1) << 4 | large << 6;
        var bytes = Put(Put(new Utf8Builder(), header | (width - 1) << 2, 1), parts.Count, 1 + 3 * large);
        fieldIds.ForEach(id => Put(bytes, id, idWidth));
        return PutParts(bytes, parts, width);
    }

    private static Int128 Signed(ReadOnlySpan<byte> bytes, int start, int width) =>
        (Int128)new BigInteger(bytes.Slice(start, width));

    private static int Unsigned(ReadOnlySpan<byte> bytes, int start, int width) =>
        (int)new BigInteger(bytes.Slice(start, width), isUnsigned: true);

    private static int[] Numbers(ReadOnlyMemory<byte> bytes, int start, int count, int width)
    {
        bytes = bytes.Slice(start, checked(count * width));
        return [.. Enumerable.Range(0, count).Select(i => Unsigned(bytes.Span, i * width, width))];
    }

    private static Variant Decode(ReadOnlyMemory<byte> value, string[] names, int depth)
    {
        var (header, basic) = (value.Span[0] >> 2, value.Span[0] & 3);
        if (basic is Primitive or ShortString)
        {
            return basic == Primitive
                ? DecodePrimitive((Kind)header, value.Span[1..])
                : new(DataTypes.String, Utf8Text.Decode(value.Span.Slice(1, header)));
        }

        var (width, idWidth) = ((header & 3) + 1, basic == Object ? (header >> 2 & 3) + 1 : 0);
        var countWidth = (header >> (basic == Object ? 4 : 2) & 1) * 3 + 1;
        var count = depth <= MaxDepth ? Unsigned(value.Span, 1, countWidth) : throw Malformed(null);
        var offsets = Numbers(value, checked(1 + countWidth + count * idWidth), count + 1, width);
        var parts = value[(1 + countWidth + count * idWidth + (count + 1) * width)..];
        var items = offsets[..^1].Select(offset => Decode(parts[offset..], names, depth + 1));
        return basic == Array
            ? Variant.OfArray(items)
            : Variant.OfObject(Numbers(value, 1 + countWidth, count, idWidth)
                .Zip(items, (id, item) => KeyValuePair.Create(names[id], item)));
    }

    private static Variant DecodePrimitive(Kind kind, ReadOnlySpan<byte> bytes) => kind switch
    {
        Kind.Null => Variant.Null,
        Kind.True or Kind.False => new(DataTypes.Boolean, kind == Kind.True),
        >= Kind.Int8 and <= Kind.Int64 => new(DataTypes.Long, (long)Signed(bytes, 0, 1 << (kind - Kind.Int8))),
        >= Kind.Decimal4 and <= Kind.Decimal16 when bytes[0] <= DecimalType.MaxPrecision =>
            Variant.OfDecimal(Signed(bytes, 1, 4 << (kind - Kind.Decimal4)), bytes[0]),
        Kind.Double => new(DataTypes.Double, BinaryPrimitives.ReadDoubleLittleEndian(bytes)),
        Kind.Float => new(DataTypes.Float, BinaryPrimitives.ReadSingleLittleEndian(bytes)),
        Kind.Date => new(DataTypes.Date, (int)Signed(bytes, 0, 4)),
        Kind.Timestamp => new(DataTypes.Timestamp, (long)Signed(bytes, 0, 8)),
        Kind.TimestampNtz => new(DataTypes.TimestampNtz, (long)Signed(bytes, 0, 8)),
        Kind.Binary => new(DataTypes.Binary, bytes.Slice(4, Unsigned(bytes, 0, 4)).ToArray()),
        Kind.String => new(DataTypes.String, Utf8Text.Decode(bytes.Slice(4, Unsigned(bytes, 0, 4)))),
        _ => throw Malformed(null),
    };
}
