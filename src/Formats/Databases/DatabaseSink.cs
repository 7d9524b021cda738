using System.Diagnostics;
using System.Globalization;
using Frames.Formats.Connectors;

namespace Frames.Formats.Databases;

/// <summary>
/// Writes a table all at once. Tasks fill a staging table, and one transaction moves the rows of the attempts that
/// won. An overwrite keeps the table's definition, with its indexes and grants.
/// </summary>
internal sealed class DatabaseSink(Database database, string table, StructType schema, bool exists, bool overwrite)
    : RowSink
{
    private const string AttemptColumn = "frames_attempt";

    private readonly string _staging =
        database.QuoteTable($"{table[..(table.LastIndexOf('.') + 1)]}frames_{Guid.NewGuid():N}");

    /// <summary>The user's SQL for the end of the statement that creates the table.</summary>
    public string? CreateOptions { get; init; }

    private string Columns => string.Join(", ", schema.Fields.Select(column => database.Quote(column.Name)));

    private string Definitions =>
        string.Join(", ", schema.Fields.Select(column => $"{database.Quote(column.Name)} {TypeName(column)}"));

    public void Begin() => Transact($"CREATE TABLE {_staging} ({Definitions}, {AttemptColumn} BIGINT)");

    public override void Write(long attempt, IEnumerable<object?[]> rows) => Database.Guard(() =>
    {
        var markers = string.Join(", ", schema.Fields.Select((_, i) => Database.Marker(i)));
        var sql = FormattableString.Invariant($"INSERT INTO {_staging} VALUES ({markers}, {attempt})");
        using var connection = database.Connect();
        using var transaction = connection.BeginTransaction();
        using var insert = Database.Command(connection, sql, new object?[schema.Fields.Count]);
        insert.Transaction = transaction;
        foreach (var row in rows)
        {
            for (var i = 0; i < row.Length; i++)
            {
                insert.Parameters[i].Value = row[i] is sbyte tiny ? (short)tiny : row[i] ?? DBNull.Value;
            }

            insert.ExecuteNonQuery();
        }

        transaction.Commit();
        return true;
    });

    public override void Commit(IReadOnlyList<long> attempts)
    {
        var target = database.QuoteTable(table);
        var winners = string.Join(", ", attempts.Append(-1).Select(id => id.ToString(CultureInfo.InvariantCulture)));
        string[] prepare = !exists ? [$"CREATE TABLE {target} ({Definitions}) {CreateOptions}"]
            : overwrite ? [$"DELETE FROM {target}"]
            : [];
        Transact(
        [
            .. prepare,
            $"INSERT INTO {target} ({Columns}) SELECT {Columns} FROM {_staging} WHERE {AttemptColumn} IN ({winners})",
            $"DROP TABLE {_staging}",
        ]);
    }

    public override void Abort()
    {
        try
        {
            Transact($"DROP TABLE {_staging}");
        }
        catch (FramesException error)
        {
            // The error that ended the write matters more.
            Trace.TraceWarning($"The staging table {_staging} stays. {error.Message}");
        }
    }

    private void Transact(params string[] statements) => Database.Guard(() =>
    {
        using var connection = database.Connect();
        using var transaction = connection.BeginTransaction();
        foreach (var statement in statements)
        {
            using var command = Database.Command(connection, statement);
            command.Transaction = transaction;
            command.ExecuteNonQuery();
        }

        transaction.Commit();
        return true;
    });

    private string TypeName(StructField column) => (column.DataType, database.Kind) switch
    {
        (BooleanType, DatabaseKind.SqlServer) => "BIT",
        (BooleanType, DatabaseKind.Sqlite) => "INTEGER",
        (BooleanType, _) => "BOOLEAN",
        (ByteType or ShortType, _) => "SMALLINT",
        (IntegerType, _) => "INTEGER",
        (LongType, _) => "BIGINT",
        (FloatType, _) => "REAL",
        (DoubleType, _) => "DOUBLE PRECISION",

        // SQLite has neither decimals nor dates, and under their names would round or reinterpret the text.
        (DecimalType or DateType or TimeType or TimestampType or TimestampNtzType, DatabaseKind.Sqlite) => "TEXT",
        (DecimalType or DateType, _) => column.DataType.Sql,
        (TimeType, _) => "TIME(6)",
        (StringType, DatabaseKind.SqlServer) => "NVARCHAR(MAX)",
        (StringType, DatabaseKind.MySql) => "LONGTEXT",
        (StringType, _) => "TEXT",
        (BinaryType, DatabaseKind.PostgreSql) => "BYTEA",
        (BinaryType, DatabaseKind.SqlServer) => "VARBINARY(MAX)",
        (BinaryType, DatabaseKind.MySql) => "LONGBLOB",
        (BinaryType, _) => "BLOB",
        (TimestampType or TimestampNtzType, DatabaseKind.MySql) => "DATETIME(6)",
        (TimestampType, DatabaseKind.SqlServer) => "DATETIMEOFFSET",
        (TimestampNtzType, DatabaseKind.SqlServer) => "DATETIME2",
        (TimestampType, _) => "TIMESTAMP WITH TIME ZONE",
        (TimestampNtzType, _) => "TIMESTAMP",
        _ => throw new FramesException(
            "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
            $"The column {column.Name} is {column.DataType.Sql}, which a database cannot take. Use to_json on it."),
    };
}
