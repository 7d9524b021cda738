namespace Frames.Formats.Databases;

/// <summary>The options of a table in a database: Spark's for JDBC, and the provider.</summary>
internal static class DatabaseOptions
{
    public static readonly Option<string?> Provider = Option.Text("provider");
    public static readonly Option<string?> ConnectionString = Option.Text("connectionString", "url");
    public static readonly Option<string?> User = Option.Text("user");
    public static readonly Option<string?> Password = Option.Text("password");
    public static readonly Option<string?> Table = Option.Text("dbtable");
    public static readonly Option<string?> Query = Option.Text("query");
    public static readonly Option<string?> PrepareQuery = Option.Text("prepareQuery");
    public static readonly Option<string?> SessionInit = Option.Text("sessionInitStatement");
    public static readonly Option<string?> CreateTableOptions = Option.Text("createTableOptions");
    public static readonly Option<bool?> PushDownPredicate = Option.Flag("pushDownPredicate");
    public static readonly Option<string?> PartitionColumn = Option.Text("partitionColumn");
    public static readonly Option<long?> LowerBound = Option.Integer("lowerBound", long.MinValue, long.MaxValue);
    public static readonly Option<long?> UpperBound = Option.Integer("upperBound", long.MinValue, long.MaxValue);
    public static readonly Option<long?> Partitions = Option.Integer("numPartitions", min: 1);

    private const string ByProvider = "the provider and its connection string decide how to connect";

    public static readonly Option[] All =
    [
        Provider, ConnectionString, User, Password, Table, Query, PrepareQuery, SessionInit, CreateTableOptions,
        PushDownPredicate, PartitionColumn, LowerBound, UpperBound, Partitions,
        .. "driver keytab principal refreshKrb5Config connectionProvider".Split(' ')
            .Select(name => Option.Text(name).Unheeded(ByProvider)),
        Option.Integer("queryTimeout").Unheeded("a statement has no time limit", seconds => seconds == 0),
        Option.Text("customSchema").Unheeded("columns have the types that the provider reports"),
        Option.Text("createTableColumnTypes").Unheeded("a new table's types follow from those of the rows"),
        Option.Text("tableComment").Unheeded("a new table gets no comment"),
        Option.Text("hint").Unheeded("queries are sent without hints"),
        Option.Flag("truncate").Unheeded("an overwrite keeps the table's definition", keeps => keeps == true),
        Option.Flag("cascadeTruncate").Unheeded("an overwrite deletes rows of one table", more => more == false),
        Option.Flag("preferTimestampNTZ").Unheeded("a timestamp with no zone is TIMESTAMP_NTZ", ntz => ntz == true),
        Option.Word("isolationLevel", "NONE", "READ_UNCOMMITTED", "READ_COMMITTED", "REPEATABLE_READ", "SERIALIZABLE")
            .Unheeded("transactions have the provider's default level"),

        // These tune Spark, and change no result.
        Option.Integer("fetchsize"), Option.Integer("batchsize", min: 1),
        .. "Aggregate Limit Offset TableSample Join".Split(' ').Select(work => Option.Flag("pushDown" + work)),
    ];
}
