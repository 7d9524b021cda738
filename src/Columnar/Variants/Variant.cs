using System.Globalization;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Variants;

/// <summary>
/// A variant value, taken apart. In a vector it is the metadata and then the value of Parquet's variant encoding.
/// </summary>
/// <param name="Type">The type of a scalar, all integers being BIGINT. It is VARIANT for arrays and objects.</param>
/// <param name="Value">One of the <see cref="BoxedValues"/>, a <c>Variant[]</c>, or the fields sorted by name.</param>
internal sealed record Variant(DataType Type, object? Value)
{
    public const int MaxDepth = 256;

    public static Variant Null { get; } = new(DataTypes.Null, null);

    public Variant[]? Elements => Value as Variant[];

    public KeyValuePair<string, Variant>[]? Fields => Value as KeyValuePair<string, Variant>[];

    public static Variant OfArray(IEnumerable<Variant> elements) => new(DataTypes.Variant, elements.ToArray());

    public static Variant OfObject(IEnumerable<KeyValuePair<string, Variant>> fields)
    {
        var sorted = fields.OrderBy(field => (object)field.Key, ValueComparer.Instance).ToArray();
        for (var i = 1; i < sorted.Length; i++)
        {
            if (sorted[i].Key == sorted[i - 1].Key)
            {
                throw DuplicateKey(sorted[i].Key);
            }
        }

        return new(DataTypes.Variant, sorted);
    }

    /// <summary>The variant of a boxed value. Structs and maps with string keys become objects.</summary>
    public static Variant Of(object? value, DataType type) => (value, type) switch
    {
        (null, _) => Null,
        (byte[] bytes, VariantType) => Read(bytes),
        (_, IntegralType) => new(DataTypes.Long, Convert.ToInt64(value, CultureInfo.InvariantCulture)),
        (_, StringType) => new(DataTypes.String, value),
        (Int128 unscaled, DecimalType exact) => OfDecimal(unscaled, exact.Scale),
        (object?[] items, ArrayType array) => OfArray(items.Select(item => Of(item, array.ElementType))),
        (object?[] items, StructType row) =>
            OfObject(row.Fields.Select((field, i) => KeyValuePair.Create(field.Name, Of(items[i], field.DataType)))),
        (MapValue map, MapType entries) =>
            OfObject(map.Keys.Select((key, i) =>
                KeyValuePair.Create((string)key!, Of(map.Values[i], entries.ValueType)))),
        _ => new(type, value),
    };

    /// <summary>A decimal, without the zeros at the end of its fraction.</summary>
    public static Variant OfDecimal(Int128 unscaled, int scale)
    {
        for (; scale > 0 && unscaled % 10 == 0; scale--)
        {
            unscaled /= 10;
        }

        var digits = Int128.Abs(unscaled).ToString(CultureInfo.InvariantCulture).Length;
        return new(new DecimalType(Math.Max(digits, scale), scale), unscaled);
    }

    public static FramesException DuplicateKey(string key) =>
        new("VARIANT_DUPLICATE_KEY", $"A variant object has the key '{key}' twice.");

    public static Variant Read(ReadOnlySpan<byte> bytes) => new VariantView(bytes).Decode();

    public byte[] ToBytes() => new VariantWriter().Write(this).Finish().ToArray();

    public Variant? Field(string name) => Fields?.FirstOrDefault(field => field.Key == name).Value;
}
