using System.Text;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Formats;
using Frames.Formats.Connectors;

namespace Frames.Sql.Tests.Sources;

public sealed class RemoteSourceTests : IDisposable
{
    private readonly ScratchSession _scratch = new();

    private FramesSession Session => _scratch.Session;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void WebHdfs_keeps_the_contract_though_some_requests_fail()
    {
        using var server = new FileServer { Fault = number => number % 23 == 0 ? 503 : null };
        StoreContract.CheckFiles(Session, $"webhdfs://{server.Authority}/a b/table");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_signed_address_is_read_and_its_signature_stays_out_of_the_plan(bool knowsRanges)
    {
        using var server = new FileServer { KnowsRanges = knowsRanges };
        server.Files["/n.csv"] = Encoding.UTF8.GetBytes(string.Join('\n', Enumerable.Range(0, 300_000)));
        var query = $"SELECT sum(bigint(_c0)) FROM csv.`http://{server.Authority}/n.csv?sig=hush`";

        Assert.Equal("44999850000", Session.Text(query));
        Assert.DoesNotContain("hush", Session.Text($"EXPLAIN EXTENDED {query}"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_refusal_names_its_status_and_no_secret()
    {
        using var server = new FileServer { Fault = _ => 403 };
        var error = Assert.Throws<FramesException>(() =>
            Session.Text($"SELECT * FROM csv.`http://{server.Authority}/n.csv?sig=hush`"));

        Assert.Contains("403 (Forbidden)", error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hush", error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_web_server_is_not_written_to()
    {
        using var server = new FileServer();
        var error = Assert.Throws<FramesException>(
            () => Session.Save("SELECT 1", WriteMode.Overwrite, "csv", $"http://{server.Authority}/out"));
        Assert.Equal("UNSUPPORTED_FEATURE.READ_ONLY_FILE_SYSTEM", error.ErrorClass);
    }

    [Fact]
    public void Sqlite_keeps_the_contract() =>
        StoreContract.CheckDatabase(
            Session, "Microsoft.Data.Sqlite", $"Data Source={_scratch.Folder}/db;Pooling=false");

    [Fact]
    public void A_value_that_does_not_fit_its_column_is_refused_and_not_rounded()
    {
        Session.Sql(
            "CREATE TEMPORARY VIEW v USING adonet OPTIONS (provider 'Microsoft.Data.Sqlite', "
            + "url 'Data Source=:memory:', "
            + "query 'SELECT 1 AS n UNION ALL SELECT 1.5')");
        Assert.Equal(
            "DATA_SOURCE_VALUE_MISMATCH", Assert.Throws<FramesException>(() => Session.Text("TABLE v")).ErrorClass);
    }

    [Fact]
    public void A_database_runs_the_statements_of_its_options_and_names_those_it_ignores()
    {
        List<string> warnings = [];
        Session.Conf.Warnings.Output = warnings.Add;
        Session.Sql(
            "CREATE TEMPORARY VIEW v USING jdbc OPTIONS (provider 'Microsoft.Data.Sqlite', url 'Data Source=:memory:', "
            + "sessionInitStatement 'CREATE TABLE t (n INTEGER); INSERT INTO t VALUES (1), (2)', fetchsize 10, "
            + "prepareQuery 'WITH w AS (SELECT n FROM t)', dbtable 'w', pushDownPredicate false, "
            + "customSchema 'n STRING')");
        Assert.Equal("2", Session.Text("SELECT n FROM v WHERE n > 1"));
        Assert.Contains("customSchema", Assert.Single(warnings));
    }

    [Fact]
    public void A_connector_is_told_the_columns_and_the_filters()
    {
        Session.Sql($"CREATE TEMPORARY VIEW v USING `{typeof(Echo).FullName}, Frames.Sql.Tests`");
        Assert.Equal("n,asked where n Greater 3", Session.Text("SELECT asked FROM v WHERE n > 3"));
    }

    /// <summary>A table that says what it was asked for, and ignores the filters.</summary>
    public sealed class Echo : Connector
    {
        public override RowSource Open(IReadOnlyDictionary<string, string> options) => new Source();

        private sealed class Source : RowSource
        {
            public override StructType Schema { get; } =
                new([new("n", DataTypes.Long), new("unused", DataTypes.Date), new("asked", DataTypes.String)]);

            public override IReadOnlyList<Func<IEnumerable<object?[]>>> Scan(
                IReadOnlyList<string> columns, IReadOnlyList<RowFilter> filters)
            {
                var bound = filters.Single(filter => filter.Values.Count > 0);
                var asked = $"{string.Join(',', columns)} where {bound.Column} {bound.Kind} {bound.Values[0]}";
                return [() => [[1L, asked]], () => [[4L, asked]]];
            }
        }
    }
}
