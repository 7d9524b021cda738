using Frames.Columnar.Time;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>Casts from variant values, each by the type that it holds.</summary>
internal static class VariantCasts
{
    /// <summary>
    /// The boxed value of a variant in a type. A part that cannot be cast is an error, or null if trying.
    /// </summary>
    public static object? Convert(Variant? variant, DataType type, bool isTry, Zone zone)
    {
        if (variant is null || type is VariantType || variant.Value is null)
        {
            return type is VariantType ? variant?.ToBytes() : null;
        }

        var result = (variant, type) switch
        {
            ({ Elements: { } elements }, ArrayType array) => Parts(elements, array.ElementType),
            ({ Fields: { } fields }, MapType map) =>
                new MapValue(
                    [.. fields.Select(field => field.Key)], Parts(fields.Select(field => field.Value), map.ValueType)),
            ({ Fields: not null }, StructType row) =>
                row.Fields.Select(field => Convert(variant.Field(field.Name), field.DataType, isTry, zone)).ToArray(),
            ({ Type: VariantType }, _) => type is StringType ? Json(variant, zone) : null,
            _ => ConversionOf(variant.Type, type, zone)?.Apply(variant.Value),
        };
        return result is not null || isTry ? result : throw Invalid(variant, type, zone);

        object?[] Parts(IEnumerable<Variant> parts, DataType partType) =>
            [.. parts.Select(part => Convert(part, partType, isTry, zone))];
    }

    /// <summary>The cast of a scalar that a variant holds, if there is one. It gives null for a bad value.</summary>
    public static Conversion? ConversionOf(DataType from, DataType to, Zone zone) =>
        CastRules.CanCast(from, to, CastMode.Try)
            ? new(from, to, CastMode.Try, from is TimestampType || to is TimestampType ? zone : Zone.Utc)
            : null;

    public static FramesException Invalid(Variant variant, DataType type, Zone zone) => new(
        "INVALID_VARIANT_CAST",
        $"The variant {Json(variant, zone)} cannot be cast to {type.Sql}. Use try_variant_get to get NULL instead.");

    private static string Json(Variant variant, Zone zone) => VariantJson.Append(new(), variant, () => zone).ToString();
}
