using Antlr4.Runtime.Tree;
using Frames.Columnar.Text;
using static Frames.Catalyst.Parsing.Generated.SqlParser;

namespace Frames.Catalyst.Parsing;

/// <summary>Builds data types.</summary>
internal sealed class TypeBuilder(SourceText source)
{
    public DataType Build(DataTypeContext type) => type switch
    {
        ArrayTypeContext array => new ArrayType(Build(array.dataType())),
        MapTypeContext map => new MapType(Build(map.dataType(0)), Build(map.dataType(1))),
        StructTypeContext row => Build(row.field()),
        IntervalTypeContext interval => interval.TIME_UNIT() is { Length: > 0 } units
            ? Interval(units)
                ?? throw source.Error(type, "INVALID_SQL_SYNTAX", $"{source.TextOf(type)} is not an interval type.")
            : DataTypes.CalendarInterval,
        _ => Named((NamedTypeContext)type),
    };

    public StructType Build(FieldContext[] fields) =>
        new(fields.Select(field =>
            new StructField(field.anyName().Unquoted(), Build(field.dataType()), field.NULL() is null)));

    /// <summary>The interval type of one unit, or of a range of them, or null if there is none such.</summary>
    private static AnsiIntervalType? Interval(ITerminalNode[] units) => (Field(units[0]), Field(units[^1])) switch
    {
        var (start, end) when units.Length > 1 && start >= end => null,
        ({ } start, <= IntervalField.Month and { } end) => new YearMonthIntervalType(start, end),
        ( >= IntervalField.Day and { } start, { } end) => new DayTimeIntervalType(start, end),
        _ => null,
    };

    public static string CollationName(QualifiedNameContext name) =>
        Collation.Parse(string.Join('.', name.Parts())).Name;

    public static IntervalField? Field(ITerminalNode unit) =>
        Enum.TryParse(unit.GetText().TrimEnd('s', 'S'), ignoreCase: true, out IntervalField field) ? field : null;

    private DataType Named(NamedTypeContext type)
    {
        var name = type.bareName().Unquoted().ToLowerInvariant();
        int[] sizes = [.. type.INTEGER().Select(size => source.Integer(size.Symbol))];
        return (name, sizes) switch
        {
            ("boolean", []) => DataTypes.Boolean,
            ("tinyint" or "byte", []) => DataTypes.Byte,
            ("smallint" or "short", []) => DataTypes.Short,
            ("int" or "integer", []) => DataTypes.Integer,
            ("bigint" or "long", []) => DataTypes.Long,
            ("float" or "real", []) => DataTypes.Float,
            ("double", []) => DataTypes.Double,
            ("decimal" or "dec" or "numeric", { Length: <= 2 }) =>
                Decimal(type, sizes is [var precision, ..] ? precision : 10, sizes is [_, var scale] ? scale : 0),
            ("string", []) =>
                type.qualifiedName() is { } collation ? new StringType(CollationName(collation)) : DataTypes.String,
            ("char" or "character", [var length]) => new CharType(length),
            ("varchar", [var length]) => new VarcharType(length),
            ("binary", []) => DataTypes.Binary,
            ("variant", []) => DataTypes.Variant,
            ("void", []) => DataTypes.Null,
            ("date", []) => DataTypes.Date,
            ("time", []) => DataTypes.Time,
            ("time", [<= 6 and var digits]) => new TimeType(digits),
            ("time", [_]) =>
                throw source.Error(type, "UNSUPPORTED_TIME_PRECISION", "The precision of TIME is from 0 to 6."),
            ("timestamp", []) when type.WITHOUT() is not null => DataTypes.TimestampNtz,
            ("timestamp", []) when type.WITH() is null => source.Context.TimestampType,
            ("timestamp" or "timestamp_ltz", []) => DataTypes.Timestamp,
            ("timestamp_ntz", []) => DataTypes.TimestampNtz,
            ("char" or "character" or "varchar", []) =>
                throw source.Error(type, "DATATYPE_MISSING_SIZE", $"The type {name} needs a length, as in {name}(10)."),
            ("array" or "map" or "struct", []) =>
                throw source.Error(type, "INCOMPLETE_TYPE_DEFINITION", $"The type {name} needs its parts, in < and >."),
            _ => throw source.Error(type, "UNSUPPORTED_DATATYPE", $"There is no data type {source.TextOf(type)}."),
        };
    }

    private DecimalType Decimal(NamedTypeContext type, int precision, int scale) =>
        precision > DecimalType.MaxPrecision
            ? throw source.Error(type, "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", "A decimal has at most 38 digits.")
            : scale > precision
                ? throw source.Error(
                    type, "INVALID_DECIMAL_SCALE", "The scale of a decimal cannot exceed its precision.")
                : new DecimalType(precision, scale);
}
