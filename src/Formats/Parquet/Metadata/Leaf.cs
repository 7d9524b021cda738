using Frames.Formats.Files;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>What the stored values of a column mean.</summary>
/// <param name="Stored">How they are stored.</param>
/// <param name="FixedLength">Their length in bytes, if they are <see cref="StoredType.FixedBytes"/>.</param>
/// <param name="Type">Their SQL type.</param>
/// <param name="Annotation">What the file says that they are.</param>
/// <param name="Unit">The unit of a time or timestamp.</param>
/// <param name="IsUnsigned">Whether they are unsigned integers.</param>
internal sealed record Leaf(
    StoredType Stored, int FixedLength, DataType Type, Meta.LogicalType Annotation, TimeUnit Unit, bool IsUnsigned)
{
    private const int MaxFixedLength = 1 << 20;

    /// <summary>What becomes of ancient dates or timestamps, or null if they are stored as they are meant.</summary>
    public Rebase? Rebase { get; init; }

    /// <summary>Whether the writer gives no bounds for a chunk that has a NaN.</summary>
    public bool BoundsRuleOutNaN { get; init; }

    /// <summary>
    /// The bytes of one decoded value. A boolean is a byte, and a byte array a <see cref="StringView"/>.
    /// </summary>
    public int Width => Stored switch
    {
        StoredType.Boolean => 1,
        StoredType.Int32 or StoredType.Float => 4,
        StoredType.Int64 or StoredType.Double => 8,
        StoredType.Int96 => 12,
        StoredType.ByteArray => 16,
        _ => FixedLength,
    };

    /// <summary>Interprets a schema element. An annotation that does not fit the stored type is ignored.</summary>
    public static Leaf Of(Meta.SchemaElement element, string? tag)
    {
        var stored = (StoredType)Thrift.Size((int?)element.Type, "column type");
        var length = stored == StoredType.FixedBytes ? Thrift.Size(element.TypeLength, "value length") : 1;
        ReadErrors.Require(
            Enum.IsDefined(stored) && length is > 0 and <= MaxFixedLength, "A column has an invalid type.");
        var annotation = Annotations.Of(element);
        var isUnsigned = annotation.INTEGER is { IsSigned: false };
        DataType type = (stored, annotation) switch
        {
            (_, { UNKNOWN: not null }) => DataTypes.Null,
            (StoredType.Boolean, _) => DataTypes.Boolean,
            (StoredType.Float, _) => DataTypes.Float,
            (StoredType.Double, _) => DataTypes.Double,
            (StoredType.Int96, _) => DataTypes.Timestamp,
            (_, { DECIMAL: { } number }) => Decimal(number.Precision, number.Scale),
            (StoredType.Int32, { DATE: not null }) => DataTypes.Date,
            (StoredType.Int32 or StoredType.Int64, { TIME: not null }) => DataTypes.Time,
            (StoredType.Int64, { TIMESTAMP: { } time }) =>
                time.IsAdjustedToUTC ? DataTypes.Timestamp : DataTypes.TimestampNtz,
            (StoredType.Int32, { INTEGER.BitWidth: var bits }) => (bits * (isUnsigned ? 2 : 1)) switch
            {
                8 => DataTypes.Byte,
                16 => DataTypes.Short,
                64 => DataTypes.Long,
                _ => DataTypes.Integer,
            },
            (StoredType.Int32, _) => DataTypes.Integer,
            (StoredType.Int64, _) => isUnsigned ? new DecimalType(20, 0) : DataTypes.Long,
            (StoredType.FixedBytes, { FLOAT16: not null }) when length == 2 => DataTypes.Float,
            (StoredType.FixedBytes, { UUID: not null }) when length == 16 => DataTypes.String,
            (StoredType.FixedBytes, _) when element.ConvertedType == Meta.ConvertedType.INTERVAL && length == 12 =>
                DataTypes.CalendarInterval,
            (_, { STRING: not null } or { ENUM: not null } or { JSON: not null }) => DataTypes.String,
            _ => DataTypes.Binary,
        };
        var tagged = TypeTags.Apply(tag, type);
        var fits = tagged is not CalendarIntervalType || length is 12 or 16;
        return new Leaf(stored, length, fits ? tagged : type, annotation, Annotations.UnitOf(annotation), isUnsigned);
    }

    private static DecimalType Decimal(int precision, int scale) =>
        precision is > 0 and <= DecimalType.MaxPrecision && scale >= 0 && scale <= precision
            ? new DecimalType(precision, scale)
            : throw new InvalidDataException($"It has a decimal({precision},{scale}), and the most digits are 38.");
}
