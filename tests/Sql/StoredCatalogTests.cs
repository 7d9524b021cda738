using Frames.Core;

namespace Frames.Sql.Tests;

public sealed class StoredCatalogTests : IDisposable
{
    // Written by the first release. It must keep opening.
    private const string Version1 = """
        {"version": 1, "databases": {"default": {
          "tables": {
            "t": {"columns": [{"name": "a b", "type": "ARRAY<TIMESTAMP_LTZ>", "nullable": true, "comment": "note"}],
                  "files": {"format": "parquet", "location": "t", "managed": true, "partitionBy": []}},
            "v": {"columns": [{"name": "n", "type": "INT", "nullable": true}],
                  "view": {"query": {"text": "SELECT f(1 / 0) AS q", "database": "default",
                                     "settings": {"spark.sql.ansi.enabled": "false"}},
                           "queryColumns": ["q"], "binding": "Compensation"}}},
          "functions": {
            "f": {"parameters": [{"name": "x", "type": "INT", "nullable": true}],
                  "body": {"text": "nvl(x, 7)", "database": "default"},
                  "returnsTable": false, "results": [{"name": "result", "type": "INT", "nullable": true}]}}}}}
        """;

    private readonly ScratchSession _scratch = new();

    private FramesSession Session => _scratch.Session;

    private string CatalogPath => Path.Combine(_scratch.Warehouse, "_catalog.json");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Queries_and_temporary_views_leave_no_warehouse()
    {
        Session.Sql("CREATE TEMPORARY VIEW v AS SELECT 1");
        Session.Sql("SHOW TABLES").Collect();

        Assert.False(Directory.Exists(_scratch.Warehouse));
    }

    [Fact]
    public void Another_session_sees_stored_objects_and_no_temporary_ones()
    {
        using var other = _scratch.Open();
        Session.Sql("CREATE TABLE t (s STRUCT<`a``b`: DECIMAL(5, 2)>, c VARCHAR(4) DEFAULT 'it''s')");
        Session.Sql("INSERT INTO t (s) SELECT struct(1.5)");
        Session.Sql("CREATE FUNCTION twice(x DOUBLE) RETURN 2 * x");
        Session.Sql("CREATE VIEW v AS SELECT twice(s.`a``b`) AS n, c FROM t");
        Session.Sql("CREATE TEMPORARY VIEW mine AS SELECT 1");

        Assert.Equal("[3.0,it's]", other.Sql("TABLE v").Collect().Single().ToString());
        Assert.Equal(["t", "v"], other.Sql("SHOW TABLES").Collect().Select(row => row["tableName"]));
    }

    [Fact]
    public void Sessions_that_write_at_once_lose_nothing()
    {
        using var other = _scratch.Open();

        Parallel.For(0, 20, n => (n % 2 == 0 ? Session : other).Sql($"CREATE VIEW v{n} AS SELECT {n} AS n"));

        Assert.Equal(20, Session.Sql("SHOW VIEWS").Count());
    }

    [Fact]
    public void A_managed_table_deletes_its_own_folder_and_no_other()
    {
        var stranger = Directory.CreateDirectory(Path.Combine(_scratch.Warehouse, "t")).FullName;
        Session.Sql("CREATE TABLE t AS SELECT 1 AS n");
        Assert.Throws<FramesException>(() => Session.Sql("CREATE TABLE failed AS SELECT 1 / 0 AS n"));
        Session.Sql("DROP TABLE t");

        Assert.Equal([stranger], Directory.GetDirectories(_scratch.Warehouse));
    }

    [Fact]
    public void The_next_write_settles_the_claims_of_killed_statements()
    {
        Session.Sql("CREATE TABLE t AS SELECT 1 AS n");
        var folders = Session.Objects.Stored.Folders;
        var (abandoned, running) = (folders.Reserve("t"), folders.Reserve("t"));
        using var claim = running.Claim;
        folders.Create(abandoned.Location);
        folders.Create(running.Location);
        abandoned.Claim.Dispose();
        folders.Retire(Session.Objects.Require(["t"]).Entry);

        Session.Sql("INSERT INTO t VALUES (2)");

        Assert.Equal(["t", "t-3"], Directory.GetDirectories(_scratch.Warehouse).Select(Path.GetFileName).Order());
        Assert.Equal(2, Session.Sql("TABLE t").Count());
    }

    [Theory]
    [InlineData("TABLE t (password INT) USING csv OPTIONS (header true)", "755", null)]
    [InlineData("TABLE t (n INT) USING csv OPTIONS (password 'made-up')", "775", "600")]
    [InlineData("TABLE t (n INT) USING csv OPTIONS (password 'made-up')", "2775", "640")]
    [InlineData("TABLE t (n INT) TBLPROPERTIES (apiKey = 'made-up')", "755", "600")]
    [InlineData("TABLE t (n INT) USING jdbc OPTIONS (url 'made-up')", "755", "600")]
    [InlineData("TABLE t (n INT) LOCATION 'http://127.0.0.1/a.csv?s=made-up'", "755", "600")]
    [InlineData("VIEW v AS SELECT aes_encrypt('a', 'made-up-made-up!') AS c", "755", "600")]
    public void A_catalog_that_may_hold_a_secret_is_private(string definition, string folderMode, string? mode)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        Session.Sql("CREATE DATABASE d");
        var plain = File.GetUnixFileMode(CatalogPath);
        File.SetUnixFileMode(_scratch.Warehouse, (UnixFileMode)Convert.ToInt32(folderMode, 8));
        File.WriteAllText(CatalogPath + ".new", "what a killed update left");

        Session.Sql($"CREATE {definition}");

        Assert.Equal(mode is null ? plain : (UnixFileMode)Convert.ToInt32(mode, 8), File.GetUnixFileMode(CatalogPath));
    }

    [Fact]
    public void Format_version_1_opens()
    {
        Directory.CreateDirectory(Path.Combine(_scratch.Warehouse, "t"));
        File.WriteAllText(CatalogPath, Version1);

        Assert.Equal(7, Session.Sql("SELECT n FROM v").Collect().Single()[0]);
        Assert.Equal("[a b,array<timestamp>,note]", Session.Sql("DESCRIBE t").Collect().Single().ToString());
    }

    [Theory]
    [InlineData("""{"version": 2, "databases": {}}""", "UNSUPPORTED_CATALOG_VERSION")]
    [InlineData("""{"version": 1, "databases": {"default": {"tables": {"t": {}}}}}""", "CORRUPTED_CATALOG")]
    [InlineData("""{"version": 1, "datab""", "CORRUPTED_CATALOG")]
    [InlineData("[]", "CORRUPTED_CATALOG")]
    [InlineData("", "CORRUPTED_CATALOG")]
    public void A_catalog_that_cannot_be_read_is_left_as_it_is(string text, string errorClass)
    {
        Directory.CreateDirectory(_scratch.Warehouse);
        File.WriteAllText(CatalogPath, text);

        Assert.Equal(errorClass, Assert.Throws<FramesException>(() => Session.Sql("CREATE DATABASE d")).ErrorClass);
        Assert.Equal(text, File.ReadAllText(CatalogPath));
    }
}
