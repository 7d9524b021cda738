using Apache.Arrow;
using Frames.Formats.Files;
using A = Apache.Arrow.Types;

namespace Frames.Formats.Arrow;

/// <summary>The correspondence between SQL's types and Arrow's.</summary>
internal static class ArrowTypes
{
    public static Schema ToArrow(StructType schema) =>
        new(schema.Fields.Select(field => ToField(field.Name, field.DataType)), null);

    public static StructType FromArrow(Schema schema) => FromFields(schema.FieldsList);

    private static Field ToField(string name, DataType type, bool nullable = true) =>
        new(name, ToArrow(type), nullable, TypeTags.Of(type) is { } tag ? [new(TypeTags.Key, tag)] : null);

    private static A.IArrowType ToArrow(DataType type) => type switch
    {
        NullType => A.NullType.Default,
        BooleanType => A.BooleanType.Default,
        ByteType => A.Int8Type.Default,
        ShortType => A.Int16Type.Default,
        IntegerType => A.Int32Type.Default,
        LongType => A.Int64Type.Default,
        FloatType => A.FloatType.Default,
        DoubleType => A.DoubleType.Default,
        DecimalType(var precision, var scale) => new A.Decimal128Type(precision, scale),
        StringType => A.StringType.Default,
        DateType => A.Date32Type.Default,
        TimestampType => new A.TimestampType(A.TimeUnit.Microsecond, "UTC"),
        TimestampNtzType => new A.TimestampType(A.TimeUnit.Microsecond, (string?)null),
        TimeType => new A.Time64Type(A.TimeUnit.Nanosecond),
        YearMonthIntervalType => A.IntervalType.YearMonth,
        DayTimeIntervalType => A.DurationType.Microsecond,
        CalendarIntervalType => A.IntervalType.MonthDayNanosecond,
        ArrayType array => new A.ListType(ToField("element", array.ElementType)),
        MapType map => new A.MapType(ToField("key", map.KeyType, nullable: false), ToField("value", map.ValueType)),
        StructType fields => new A.StructType([.. fields.Fields.Select(field => ToField(field.Name, field.DataType))]),
        _ => A.BinaryType.Default,
    };

    private static StructType FromFields(IEnumerable<Field> fields) =>
        new(fields.Select(field => new StructField(field.Name, FromField(field))));

    private static DataType FromField(Field field)
    {
        var type = FromArrow(field.DataType);
        var plain = type switch
        {
            YearMonthIntervalType => DataTypes.Integer,
            DayTimeIntervalType => DataTypes.Long,
            _ => type
        };
        var tagged = TypeTags.Apply(field.Metadata?.GetValueOrDefault(TypeTags.Key), plain);
        return tagged == plain || tagged is CalendarIntervalType ? type : tagged;
    }

    private static DataType FromArrow(A.IArrowType type) => type switch
    {
        A.NullType => DataTypes.Null,
        A.BooleanType => DataTypes.Boolean,
        A.Int8Type => DataTypes.Byte,
        A.Int16Type or A.UInt8Type => DataTypes.Short,
        A.Int32Type or A.UInt16Type => DataTypes.Integer,
        A.Int64Type or A.UInt32Type => DataTypes.Long,
        A.UInt64Type => new DecimalType(20, 0),
        A.HalfFloatType or A.FloatType => DataTypes.Float,
        A.DoubleType => DataTypes.Double,
        A.Decimal128Type { Precision: > 0 and <= DecimalType.MaxPrecision, Scale: >= 0 } exact
            when exact.Scale <= exact.Precision =>
            new DecimalType(exact.Precision, exact.Scale),
        A.StringType or A.LargeStringType or A.StringViewType => DataTypes.String,
        A.BinaryType or A.LargeBinaryType or A.BinaryViewType or { TypeId: A.ArrowTypeId.FixedSizedBinary } =>
            DataTypes.Binary,
        A.DateType => DataTypes.Date,
        A.TimestampType timestamp =>
            string.IsNullOrEmpty(timestamp.Timezone) ? DataTypes.TimestampNtz : DataTypes.Timestamp,
        A.TimeType => DataTypes.Time,
        A.DurationType => DataTypes.DayTimeInterval,
        A.IntervalType { Unit: A.IntervalUnit.YearMonth } => DataTypes.YearMonthInterval,
        A.IntervalType { Unit: A.IntervalUnit.MonthDayNanosecond } => DataTypes.CalendarInterval,
        A.DictionaryType dictionary => FromArrow(dictionary.ValueType),
        A.MapType map => new MapType(FromField(map.KeyField), FromField(map.ValueField)),
        A.ListType or A.LargeListType or A.FixedSizeListType =>
            new ArrayType(FromField(((A.NestedType)type).Fields[0])),
        A.StructType fields => FromFields(fields.Fields),
        _ => throw new InvalidDataException($"It has a column of Arrow's type {type.Name}, which Frames cannot read."),
    };
}
