using Frames.Columnar.Kernels;

namespace Frames.Formats.Tests;

/// <summary>Seeded tables of every type, whose values lean to the awkward ones.</summary>
internal sealed class RandomTables(int seed)
{
    private static readonly DataType[] Scalars =
    [
        DataTypes.Boolean, DataTypes.Byte, DataTypes.Short, DataTypes.Integer, DataTypes.Long, DataTypes.Float,
        DataTypes.Double, new DecimalType(5, 2), new DecimalType(18, 0), new DecimalType(38, 10), DataTypes.String,
        DataTypes.Binary, DataTypes.Date, DataTypes.Timestamp, DataTypes.TimestampNtz, DataTypes.Time,
        DataTypes.YearMonthInterval, DataTypes.DayTimeInterval, DataTypes.CalendarInterval,
    ];

    private static readonly string[] Fragments =
        ["", " ", ",", "\"", "\\", "\n", "\r\n", "\t", "é", "漢", "😀", "NULL", "=1", "#", "a", "some longer text"];

    private static readonly double[] Edges =
        [0.0, -0.0, double.NaN, double.PositiveInfinity, double.NegativeInfinity, 1e-300, 0.1, 1e7, 123456.789];

    private readonly Random _random = new(seed);

    /// <summary>A column of each scalar type and, if asked, some nested ones.</summary>
    public StructType Schema(bool nested) =>
        Struct([.. Scalars, .. Enumerable.Range(0, nested ? 6 : 0).Select(_ => Nested(3))]);

    /// <summary>Each column has its own share of nulls, and either few distinct values or many.</summary>
    public List<object?[]> Rows(StructType schema, int count)
    {
        var columns = schema.ChildTypes.Map(type =>
        {
            var nulls = _random.GetItems([0, 0.02, 0.5, 1], 1)[0];
            var pool = Enumerable.Range(0, _random.Next(2) == 0 ? 5 : count).Select(_ => Value(type, nulls)).ToArray();
            return pool.Length == count ? pool : _random.GetItems(pool, count);
        });
        return [.. Enumerable.Range(0, count).Select(row => columns.Select(column => column[row]).ToArray())];
    }

    private static StructType Struct(IEnumerable<DataType> types) =>
        new(types.Select((type, i) => new StructField($"c{i}", type)));

    private DataType Nested(int depth) => (depth == 0 ? 3 : _random.Next(depth == 3 ? 3 : 4)) switch
    {
        0 => new ArrayType(Nested(depth - 1)),
        1 => new MapType(_random.Next(2) == 0 ? DataTypes.String : DataTypes.Integer, Nested(depth - 1)),
        2 => Struct([Nested(depth - 1), Nested(depth - 1)]),
        _ => Scalars[_random.Next(Scalars.Length)],
    };

    private object? Value(DataType type, double nulls) => _random.NextDouble() < nulls ? null : type switch
    {
        BooleanType => _random.Next(2) == 0,
        ByteType => (sbyte)Bits(),
        ShortType => (short)Bits(),
        IntegerType or YearMonthIntervalType => (int)Bits(),
        LongType or DayTimeIntervalType => Bits(),
        FloatType => (float)Real(),
        DoubleType => Real(),
        DecimalType exact => (Int128)Bits() * Bits() % DecimalMath.PowerOfTen(exact.Precision),
        StringType => string.Concat(_random.GetItems(Fragments, _random.Next(4))),
        BinaryType => _random.GetItems<byte>([0, 1, 127, 128, 255], _random.Next(20)),
        DateType => _random.Next(-719_162, 2_932_896),
        TimestampType or TimestampNtzType => _random.NextInt64(-62_135_596_800_000_000, 253_402_300_799_000_000),
        TimeType => _random.NextInt64(86_400_000_000) * 1000,
        CalendarIntervalType => new CalendarInterval((short)Bits(), (short)Bits(), (int)Bits()),
        ArrayType array => Enumerable.Range(0, _random.Next(4)).Select(_ => Value(array.ElementType, 0.2)).ToArray(),
        MapType map => Map(map),
        _ => type.ChildTypes.Select(field => Value(field, 0.2)).ToArray(),
    };

    private MapValue Map(MapType type)
    {
        var keys = Enumerable.Range(0, _random.Next(4)).Select(_ => Value(type.KeyType, 0)).Distinct().ToArray();
        return new MapValue(keys, Array.ConvertAll(keys, _ => Value(type.ValueType, 0.2)));
    }

    private long Bits() => _random.NextInt64(long.MinValue, long.MaxValue) >> _random.Next(64);

    private double Real() =>
        _random.Next(4) == 0 ? Edges[_random.Next(Edges.Length)] : Bits() / Math.Pow(10, _random.Next(9));
}
