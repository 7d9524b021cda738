using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Columnar.Types;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Tests.Functions;

/// <summary>Types of every kind, and values at the ends of their ranges or with a meaning to some function.</summary>
internal sealed class EdgeValues(Random random)
{
    public static readonly DataType[] Types =
    [
        DataTypes.Null, DataTypes.Boolean, DataTypes.Byte, DataTypes.Short, DataTypes.Integer, DataTypes.Long,
        DataTypes.Float, DataTypes.Double, new DecimalType(5, 2), new DecimalType(38, 0), new DecimalType(38, 38),
        DataTypes.String, new StringType("UTF8_LCASE"), new StringType("UNICODE_CI_RTRIM"), DataTypes.Binary,
        DataTypes.Date, DataTypes.Timestamp, DataTypes.TimestampNtz, DataTypes.Time, DataTypes.YearMonthInterval,
        DataTypes.DayTimeInterval, DataTypes.CalendarInterval, DataTypes.Variant,
        new ArrayType(DataTypes.Integer), new ArrayType(DataTypes.String), new ArrayType(DataTypes.Float),
        new ArrayType(DataTypes.Double), new ArrayType(DataTypes.Null), new ArrayType(new ArrayType(DataTypes.Long)),
        new ArrayType(Pair), Pair, new MapType(DataTypes.String, DataTypes.String),
        new MapType(DataTypes.Integer, new DecimalType(38, 0)),
    ];

    private static readonly string[] Texts =
    [
        "", " ", "a", "X", ",", "é😀İß", "\uDCC3", "\0", "a long text, with spaces and a % sign", "-1", "1.5e3",
        "1e999",
        "99999999999999999999", "NaN", "true", "2024-02-29", "-290308-12-21 19:59:05.2", "+294247-01-10T04:00:54Z",
        "23:59:59", "1-2", "1 day", "yyyy-MM-dd HH:mm:ss.SSS[XXX]", "G D E z O", "America/Los_Angeles", "+18:00",
        "YEAR",
        "week", "second", "(a)|(b*)", "[", "\\", "$1", "%s %5d %.2f", "%e%x%c", "S999,990.99", "#,##0.0%", "$.a[0]",
        "$[*]",
        """{"a":[1,2.5,"\ud800",null],"b":{"c":1e400}}""", "[{'a':01},NaN]", "<a b='1'><a>2</a>x</a>", "a/@b", "int",
        "a INT, b STRING", "array<struct<a:binary>>", "map<string,date>", "utf-8", "UTF-16", "hex", "base64", "CBC",
        "sixteen byte key", "http://u@h:1/p?a=%41#r", "QUERY", "UTF8_LCASE",
    ];

    private static StructType Pair =>
        new(new StructField("a", DataTypes.Integer), new StructField("b", DataTypes.String));

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public object? Value(DataType type) => type is NullType || random.Next(8) == 0 ? null : Present(type);

    private object Present(DataType type) => type switch
    {
        BooleanType => Pick(true, false),
        ByteType => Pick<sbyte>(0, 1, -1, 7, sbyte.MinValue, sbyte.MaxValue),
        ShortType => Pick<short>(0, 1, -1, 300, short.MinValue, short.MaxValue),
        TimeType => Pick(0, 1000, Micros.PerDay * 1000 - 1000),
        FloatType => (float)(double)Present(DataTypes.Double),
        DoubleType =>
            Pick(0.0, -0.0, 0.5, -2.5, 1, 1e18, double.Epsilon, double.MaxValue, double.NaN, double.NegativeInfinity),
        DecimalType(var precision, _) =>
            Pick(0, 1, -150, DecimalMath.PowerOfTen(precision) - 1, 1 - DecimalMath.PowerOfTen(precision)),
        StringType => Pick(Texts),
        BinaryType => Utf8Text.Encode(Pick(Texts)),
        VariantType =>
            Holding(Pick<DataType>(
                DataTypes.Long, DataTypes.String, DataTypes.Timestamp, Pair, new ArrayType(DataTypes.Double))),
        CalendarIntervalType => new CalendarInterval(
            (int)Present(DataTypes.Integer), Pick(0, 1, int.MinValue), (long)Present(DataTypes.Long)),
        ArrayType array => Values(array.ElementType, random.Next(4)),
        MapType map => WithKeys([.. Values(map.KeyType, 3).OfType<object>().Distinct()], map.ValueType),
        StructType => type.ChildTypes.Select(Value).ToArray(),
        { Physical: PhysicalType.Int32 } => Pick(0, 1, 2, -1, 16, -40, int.MinValue, int.MaxValue),
        _ => Pick(0L, 1, 2, -1, 1L << 60, long.MinValue, long.MaxValue),
    };

    private byte[] Holding(DataType type) => Variant.Of(Value(type), type).ToBytes();

    private MapValue WithKeys(object?[] keys, DataType valueType) => new(keys, Values(valueType, keys.Length));

    private object?[] Values(DataType type, int count) => [.. Enumerable.Range(0, count).Select(_ => Value(type))];
}
