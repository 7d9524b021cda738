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
    StoredType Stored, int FixedLength, DataType Type, LogicalType Annotation, TimeUnit Unit, bool IsUnsigned)
{
    private const int MaxFixedLength = 1 << 20;

    /// <summary>What becomes of ancient dates or timestamps, or null if they are stored as they are meant.</summary>
    public Rebase? Rebase { get; init; }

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
    public static Leaf Of(ThriftStruct element, string? tag)
    {
        var stored = (StoredType)element.Count(SchemaField.Type, "column type");
        var length = stored == StoredType.FixedBytes ? element.Count(SchemaField.Length, "value length") : 1;
        ReadErrors.Require(
            Enum.IsDefined(stored) && length is > 0 and <= MaxFixedLength, "A column has an invalid type.");
        var converted = (ConvertedType?)element.Int(SchemaField.ConvertedType);
        var logical = element.Struct(SchemaField.LogicalType) ?? Upgrade(converted, element);
        var annotation = (LogicalType)logical.Variant;
        var details = logical.Struct(logical.Variant) ?? new ThriftStruct();
        var unit = (TimeUnit)(details.Struct(AnnotationField.Unit)?.Variant ?? 0);
        var isUnsigned = annotation == LogicalType.Integer && details.Flag(AnnotationField.IsSigned) == false;
        var bits = details.Int(AnnotationField.BitWidth);
        DataType type = (stored, annotation) switch
        {
            (_, LogicalType.Null) => DataTypes.Null,
            (StoredType.Boolean, _) => DataTypes.Boolean,
            (StoredType.Float, _) => DataTypes.Float,
            (StoredType.Double, _) => DataTypes.Double,
            (StoredType.Int96, _) => DataTypes.Timestamp,
            (_, LogicalType.Decimal) =>
                Decimal(details.Int(AnnotationField.Precision) ?? 0, details.Int(AnnotationField.Scale) ?? 0),
            (StoredType.Int32, LogicalType.Date) => DataTypes.Date,
            (StoredType.Int32 or StoredType.Int64, LogicalType.Time) => DataTypes.Time,
            (StoredType.Int64, LogicalType.Timestamp) =>
                details.Flag(AnnotationField.IsUtc) == false ? DataTypes.TimestampNtz : DataTypes.Timestamp,
            (StoredType.Int32, LogicalType.Integer) => (bits * (isUnsigned ? 2 : 1)) switch
            {
                8 => DataTypes.Byte,
                16 => DataTypes.Short,
                64 => DataTypes.Long,
                _ => DataTypes.Integer,
            },
            (StoredType.Int32, _) => DataTypes.Integer,
            (StoredType.Int64, _) => isUnsigned ? new DecimalType(20, 0) : DataTypes.Long,
            (StoredType.FixedBytes, LogicalType.Float16) when length == 2 => DataTypes.Float,
            (StoredType.FixedBytes, LogicalType.Uuid) when length == 16 => DataTypes.String,
            (StoredType.FixedBytes, _) when converted == ConvertedType.Interval && length == 12 =>
                DataTypes.CalendarInterval,
            (_, LogicalType.String or LogicalType.Enum or LogicalType.Json) => DataTypes.String,
            _ => DataTypes.Binary,
        };
        var tagged = TypeTags.Apply(tag, type);
        var fits = tagged is not CalendarIntervalType || length is 12 or 16;
        return new Leaf(stored, length, fits ? tagged : type, annotation, unit, isUnsigned);
    }

    /// <summary>The logical annotation that stands for a converted type.</summary>
    public static ThriftStruct Upgrade(ConvertedType? converted, ThriftStruct element) => converted switch
    {
        ConvertedType.Utf8 or ConvertedType.Enum or ConvertedType.Json => Annotate(LogicalType.String),
        ConvertedType.Map or ConvertedType.MapKeyValue => Annotate(LogicalType.Map),
        ConvertedType.List => Annotate(LogicalType.List),
        ConvertedType.Decimal =>
            Annotate(LogicalType.Decimal, element.Int(SchemaField.Scale) ?? 0, element.Int(SchemaField.Precision)),
        ConvertedType.Date => Annotate(LogicalType.Date),
        ConvertedType.TimeMillis => AnnotateTime(LogicalType.Time, isUtc: true, TimeUnit.Millis),
        ConvertedType.TimeMicros => AnnotateTime(LogicalType.Time, isUtc: true, TimeUnit.Micros),
        ConvertedType.TimestampMillis => AnnotateTime(LogicalType.Timestamp, isUtc: true, TimeUnit.Millis),
        ConvertedType.TimestampMicros => AnnotateTime(LogicalType.Timestamp, isUtc: true, TimeUnit.Micros),
        >= ConvertedType.UInt8 and <= ConvertedType.Int64 and var integer => Annotate(
            LogicalType.Integer, (sbyte)(8 << ((integer - ConvertedType.UInt8) % 4)), integer >= ConvertedType.Int8),
        _ => new ThriftStruct(),
    };

    public static ThriftStruct Annotate(LogicalType type, object? first = null, object? second = null) =>
        new() { [(int)type] = new ThriftStruct { [1] = first, [2] = second } };

    public static ThriftStruct AnnotateTime(LogicalType type, bool isUtc, TimeUnit unit) =>
        Annotate(type, isUtc, new ThriftStruct { [(int)unit] = new ThriftStruct() });

    private static DecimalType Decimal(int precision, int scale) =>
        precision is > 0 and <= DecimalType.MaxPrecision && scale >= 0 && scale <= precision
            ? new DecimalType(precision, scale)
            : throw new InvalidDataException($"It has a decimal({precision},{scale}), and the most digits are 38.");
}
