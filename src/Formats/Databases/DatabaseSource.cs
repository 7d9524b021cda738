using System.Data.Common;
using System.Globalization;
using Frames.Formats.Connectors;

namespace Frames.Formats.Databases;

/// <summary>Reads a table or a query, with one connection for each range of its partition column.</summary>
internal sealed class DatabaseSource : RowSource
{
    private const int MostListedValues = 200;
    private const int MostPartitions = 10_000;

    private readonly Database _database;
    private readonly string _select;
    private readonly string _from;
    private readonly string? _sessionInit;
    private readonly bool _pushesFilters;
    private readonly List<string> _ranges;
    private readonly HashSet<string> _plainText = [];

    public DatabaseSource(FormatOptions options)
    {
        _database = new Database(options);
        (_from, Description) = (options.Get(DatabaseOptions.Table), options.Get(DatabaseOptions.Query)) switch
        {
            ({ } table, null) => (_database.QuoteTable(table), $"adonet {table}"),
            (null, { } query) => ($"({query}\n) frames_query", "adonet query"),
            _ => throw options.Invalid(DatabaseOptions.Table, "the name of a table, or left out for the option query"),
        };
        _select = options.Get(DatabaseOptions.PrepareQuery) is { } prefix ? $"{prefix}\nSELECT" : "SELECT";
        _sessionInit = options.Get(DatabaseOptions.SessionInit);
        _pushesFilters = options.Get(DatabaseOptions.PushDownPredicate) ?? true;
        Schema = ReadSchema();
        _ranges = options.Get(DatabaseOptions.PartitionColumn) is { } column ? Ranges(column, options) : ["1 = 1"];
    }

    public override StructType Schema { get; }

    public override string Description { get; }

    public override IReadOnlyList<Func<IEnumerable<object?[]>>> Scan(
        IReadOnlyList<string> columns, IReadOnlyList<RowFilter> filters)
    {
        List<object> values = [];
        var conditions = string.Concat(filters.Where(filter => _pushesFilters && IsSafe(filter))
            .Select(filter => $" AND {Condition(filter, values)}"));
        var list = columns.Count == 0 ? "1" : string.Join(", ", columns.Select(_database.Quote));
        var (database, init, width) = (_database, _sessionInit, columns.Count);
        return _ranges.Select(range => $"{_select} {list} FROM {_from} WHERE {range}{conditions}")
            .Select(sql => (Func<IEnumerable<object?[]>>)(() => Rows(database, init, sql, values, width)))
            .ToList();
    }

    private static void Initialize(DbConnection connection, string? statement)
    {
        if (statement is not null)
        {
            using var command = Database.Command(connection, statement);
            Database.Guard(command.ExecuteNonQuery);
        }
    }

    private static IEnumerable<object?[]> Rows(
        Database database, string? init, string sql, List<object> values, int width)
    {
        using var connection = database.Connect();
        Initialize(connection, init);
        using var command = Database.Command(connection, sql, values);
        using var reader = Database.Guard(command.ExecuteReader);
        Func<object[]?> next = () => reader.Read() ? [.. Enumerable.Range(0, width).Select(reader.GetValue)] : null;
        while (Database.Guard(next) is { } row)
        {
            yield return row;
        }
    }

    private static DataType TypeOf(Type type, string name, DbColumn? column) => type.Name switch
    {
        nameof(Boolean) => DataTypes.Boolean,
        nameof(SByte) => DataTypes.Byte,
        nameof(Byte) or nameof(Int16) => DataTypes.Short,
        nameof(UInt16) or nameof(Int32) => DataTypes.Integer,
        nameof(UInt32) or nameof(Int64) => DataTypes.Long,
        nameof(UInt64) => new DecimalType(20, 0),
        nameof(Single) => DataTypes.Float,
        nameof(Double) => DataTypes.Double,
        nameof(Decimal) =>
            column is { NumericPrecision: > 0 and <= 38 and int digits, NumericScale: >= 0 and int scale }
                && scale <= digits ? new DecimalType(digits, scale) : new DecimalType(38, 18),
        "Byte[]" => DataTypes.Binary,
        nameof(DateOnly) => DataTypes.Date,
        nameof(TimeOnly) => DataTypes.Time,
        nameof(DateTimeOffset) => DataTypes.Timestamp,
        nameof(DateTime) when name == "DATE" => DataTypes.Date,
        nameof(DateTime) =>
            name.EndsWith("WITH TIME ZONE", StringComparison.Ordinal) ? DataTypes.Timestamp : DataTypes.TimestampNtz,
        _ => DataTypes.String,
    };

    private StructType ReadSchema()
    {
        using var connection = _database.Connect();
        Initialize(connection, _sessionInit);
        using var command = Database.Command(connection, $"{_select} * FROM {_from} WHERE 1 = 0");
        using var reader = command.ExecuteReader();
        var isSqlite = _database.Kind == DatabaseKind.Sqlite;
        var described = !isSqlite && reader.CanGetColumnSchema() ? reader.GetColumnSchema() : null;
        List<StructField> fields = [];
        for (var i = 0; i < reader.FieldCount; i++)
        {
            var (name, type) = (reader.GetName(i), reader.GetFieldType(i));
            var typeName = reader.GetDataTypeName(i).ToUpperInvariant();
            if (typeName == "TEXT" || typeName.Contains("VAR", StringComparison.Ordinal))
            {
                _plainText.Add(name);
            }

            // SQLite declares no type for an expression, so its first value decides.
            type = isSqlite && type == typeof(byte[]) ? FirstValue(connection, name)?.GetType() ?? type : type;
            fields.Add(new StructField(name, TypeOf(type, typeName, described?[i])));
        }

        return new StructType(fields);
    }

    private object? FirstValue(DbConnection connection, string column)
    {
        var name = _database.Quote(column);
        using var command =
            Database.Command(connection, $"{_select} {name} FROM {_from} WHERE {name} IS NOT NULL LIMIT 1");
        return command.ExecuteScalar();
    }

    /// <summary>Conditions that every row meets one of. The bounds place the cuts, and leave no row out.</summary>
    private List<string> Ranges(string column, FormatOptions options)
    {
        var field =
            Schema.Fields.FirstOrDefault(field => field.Name.Equals(column, StringComparison.OrdinalIgnoreCase));
        var name = field?.DataType is NumericType
            ? _database.Quote(field.Name)
            : throw options.Invalid(DatabaseOptions.PartitionColumn, "the name of a column of numbers");
        var (low, high) = (Bound(DatabaseOptions.LowerBound), Bound(DatabaseOptions.UpperBound));
        var count = options.Get(DatabaseOptions.Partitions) is <= MostPartitions and long given
            ? (int)given
            : throw options.Invalid(DatabaseOptions.Partitions, $"a number from 1 to {MostPartitions}");
        var cuts = Enumerable.Range(1, count - 1).Select(i => low + ((high - low) * i / count)).Distinct().Order()
            .Select(cut => cut.ToString(CultureInfo.InvariantCulture)).ToList();
        return cuts.Count == 0 ? ["1 = 1"] :
        [
            $"({name} < {cuts[0]} OR {name} IS NULL)",
            .. cuts.Zip(cuts.Skip(1), (from, to) => $"{name} >= {from} AND {name} < {to}"),
            $"{name} >= {cuts[^1]}",
        ];

        Int128 Bound(Option<long?> option) => options.Get(option) ?? throw options.Invalid(option, "a whole number");
    }

    /// <summary>
    /// Whether the database keeps every row that Frames would. Its order of text and of NaN may differ.
    /// </summary>
    private bool IsSafe(RowFilter filter) => filter.Kind is RowFilterKind.IsNull or RowFilterKind.IsNotNull
        || (filter.Values.Count is > 0 and <= MostListedValues && filter.Values[0] switch
        {
            short or int or long or decimal or DateOnly => true,
            string => filter.Kind == RowFilterKind.In && _plainText.Contains(filter.Column),
            _ => false,
        });

    private string Condition(RowFilter filter, List<object> values)
    {
        var markers = string.Join(", ", Enumerable.Range(values.Count, filter.Values.Count).Select(Database.Marker));
        values.AddRange(filter.Values);
        return _database.Quote(filter.Column) + filter.Kind switch
        {
            RowFilterKind.In => $" IN ({markers})",
            RowFilterKind.Less => $" < {markers}",
            RowFilterKind.LessOrEqual => $" <= {markers}",
            RowFilterKind.Greater => $" > {markers}",
            RowFilterKind.GreaterOrEqual => $" >= {markers}",
            RowFilterKind.IsNull => " IS NULL",
            _ => " IS NOT NULL",
        };
    }
}
