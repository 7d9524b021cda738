using System.Data.Common;
using Frames.Formats.Connectors;

namespace Frames.Formats.Databases;

/// <summary>The format <c>adonet</c>: a table or a query in any database that has an ADO.NET provider.</summary>
internal sealed class DatabaseConnector : Connector
{
    public override RowSource Open(IReadOnlyDictionary<string, string> options) =>
        Database.Guard(() => new DatabaseSource(Read(options)));

    public override bool Exists(IReadOnlyDictionary<string, string> options)
    {
        var database = new Database(Read(options));
        using var connection = database.Connect();
        using var probe =
            Database.Command(connection, $"SELECT 1 FROM {database.QuoteTable(TableOf(options))} WHERE 1 = 0");
        try
        {
            probe.ExecuteScalar();
            return true;
        }
        catch (DbException)
        {
            // No error code is common to providers. If the table does exist, creating it fails and nothing is lost.
            return false;
        }
    }

    public override RowSink BeginWrite(IReadOnlyDictionary<string, string> options, StructType schema, bool overwrite)
    {
        var sink = new DatabaseSink(new Database(Read(options)), TableOf(options), schema, Exists(options), overwrite)
        {
            CreateOptions = Read(options).Get(DatabaseOptions.CreateTableOptions),
        };
        sink.Begin();
        return sink;
    }

    private static FormatOptions Read(IReadOnlyDictionary<string, string> options) => new(options, new FramesConf());

    private static string TableOf(IReadOnlyDictionary<string, string> options) =>
        Read(options).Get(DatabaseOptions.Table)
            ?? throw Read(options).Invalid(DatabaseOptions.Table, "the name of a table");
}
