using Frames.Core;

namespace Frames.Sql.Tests.Sources;

/// <summary>Writes that meet. A function in the first one's query runs the second, so the order is certain.</summary>
public sealed class CommitTests : IDisposable
{
    private const string Rows = "SELECT n, k FROM t ORDER BY n";

    private readonly ScratchSession _scratch = new();
    private readonly FramesSession _other;

    public CommitTests()
    {
        _other = _scratch.Open();
        Session.Sql("CREATE TABLE t PARTITIONED BY (k) AS SELECT * FROM VALUES (1, 1), (2, 2) AS v(n, k)");
    }

    private FramesSession Session => _scratch.Session;

    public void Dispose()
    {
        _other.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("INSERT OVERWRITE t SELECT meanwhile(n), k FROM t")]
    [InlineData("INSERT OVERWRITE t PARTITION (k = 1) SELECT meanwhile(n) FROM t WHERE k = 1")]
    [InlineData("INSERT INTO t SELECT meanwhile((SELECT max(n) + 1 FROM t)), 1")]
    [InlineData("CREATE OR REPLACE TABLE t AS WITH v AS (TABLE t) SELECT meanwhile(n) AS n, k FROM v")]
    public void A_write_that_read_its_table_is_refused_once_that_has_changed(string write)
    {
        Meanwhile("INSERT INTO t VALUES (3, 1)");

        Assert.Equal("CONCURRENT_WRITE", ErrorOf(() => Session.Sql(write)));
        Assert.Equal("1,1; 2,2; 3,1", Session.Text(Rows));
        Assert.Equal(["_catalog.json", "_catalog.lock", "t"], Names(_scratch.Warehouse));
    }

    [Theory]
    [InlineData("ALTER TABLE t DROP PARTITION (k = 1)", "2,2; 9,1")]
    [InlineData("TRUNCATE TABLE t", "9,1")]
    [InlineData("INSERT OVERWRITE t VALUES (5, 5)", "5,5; 9,1")]
    [InlineData("COMMENT ON TABLE t IS 'noted'", "1,1; 2,2; 9,1")]
    public void An_insert_that_read_nothing_follows_what_came_first(string first, string rows)
    {
        Meanwhile(first);
        Session.Sql("INSERT INTO t SELECT meanwhile(int(id)), 1 FROM range(9, 10)");
        Assert.Equal(rows, Session.Text(Rows));
    }

    [Theory]
    [InlineData("DROP TABLE t")]
    [InlineData("ALTER TABLE t RENAME TO u")]
    [InlineData("DROP TABLE t; CREATE TABLE t (n INT, k INT) PARTITIONED BY (k)")]
    [InlineData("CREATE OR REPLACE TABLE t AS SELECT 'text' AS s")]
    public void An_insert_into_a_table_that_has_gone_is_refused(string first)
    {
        Meanwhile(first.Split(';'));

        Assert.Equal(
            "CONCURRENT_WRITE",
            ErrorOf(() => Session.Sql("INSERT INTO t SELECT meanwhile(int(id)), 7 FROM range(9, 10)")));
        Assert.Empty(Directory.GetDirectories(_scratch.Warehouse, "k=7", SearchOption.AllDirectories));
    }

    [Fact]
    public void Cached_rows_do_not_overwrite_an_insert_that_they_lack()
    {
        Session.Sql("CACHE TABLE t");
        _other.Sql("INSERT INTO t VALUES (3, 1)");

        Assert.Equal("CONCURRENT_WRITE", ErrorOf(() => Session.Sql("INSERT OVERWRITE t TABLE t")));
        Assert.Equal("1,1; 2,2; 3,1", _other.Text(Rows));
    }

    [Fact]
    public void A_kept_DataFrame_may_replace_its_own_output_and_no_other()
    {
        var path = Path.Combine(_scratch.Folder, "out");
        Session.Range(2).Write.Parquet(path);
        var kept = Session.Read.Parquet(path).Cache();
        kept.Write.Mode("overwrite").Parquet(path);
        kept.Write.Mode("overwrite").Parquet(path);
        _other.Range(7, 8).Write.Mode("append").Parquet(path);

        Assert.Equal("CONCURRENT_WRITE", ErrorOf(() => kept.Write.Mode("overwrite").Parquet(path)));
        kept.Write.Mode("append").Parquet(path);
        Assert.Equal("0; 0; 1; 1; 7", Session.Text($"SELECT id FROM parquet.`{path}` ORDER BY id"));
    }

    [Theory]
    [InlineData(SaveMode.ErrorIfExists, "PATH_ALREADY_EXISTS")]
    [InlineData(SaveMode.Ignore, null)]
    public void Of_two_writes_that_create_a_folder_the_first_wins(SaveMode mode, string? errorClass)
    {
        var path = Path.Combine(_scratch.Folder, "out");
        Meanwhile($"CREATE TABLE e LOCATION r'{path}' AS SELECT 5 AS n");

        var error = Record.Exception(() => Session.Sql("SELECT meanwhile(n) AS n FROM t").Write.Mode(mode).Save(path));

        Assert.Equal(errorClass, ((FramesException?)error)?.ErrorClass);
        Assert.Equal("5", Session.Text("TABLE e"));
    }

    [Fact]
    public void Threads_that_overwrite_a_partition_by_either_path_leave_the_rows_of_one()
    {
        var path = Path.Combine(_scratch.Warehouse, "t");
        Parallel.For(0, 24, n =>
        {
            var rows = Session.Range(0, 4, 1, 2).SelectExpr($"{n} AS n", "1 AS k");
            if (n % 2 == 0)
            {
                rows.Drop("k").Write.Mode("overwrite").Parquet(Path.Combine(path, "k=1"));
            }
            else
            {
                rows.Write.Mode("overwrite").Option("partitionOverwriteMode", "dynamic").PartitionBy("k").Parquet(path);
            }
        });

        Assert.Equal("1,4", Session.Text("SELECT count(DISTINCT n), count(*) FROM t WHERE k = 1"));
    }

    [Fact]
    public void Dropping_a_partition_touches_no_other_file()
    {
        var table = Path.Combine(_scratch.Warehouse, "t");
        var kept = Names(Path.Combine(table, "k=2"));
        Session.Sql("ALTER TABLE t DROP PARTITION (k = 1)");

        Assert.Equal(["_SUCCESS", "k=2"], Names(table));
        Assert.Equal(kept, Names(Path.Combine(table, "k=2")));
        Assert.Equal(
            "INVALID_SQL_SYNTAX.EMPTY_PARTITION_VALUE", ErrorOf(() => Session.Sql("TRUNCATE TABLE t PARTITION (k)")));
    }

    [Theory]
    [InlineData("INT", "1", "c=01", "c=10")]
    [InlineData("INT", "1", "C=1", "C=2")]
    [InlineData("INT", "NULL", "c=__HIVE_DEFAULT_PARTITION__", "c=0")]
    [InlineData("DECIMAL(4, 2)", "1.5", "c=1.5", "c=1.05")]
    [InlineData("STRING", "'Acme Inc.'", "c=Acme Inc%2E", "c=Acme Inc")]
    [InlineData("STRING", "'1'", "c=%31", "c=01")]
    [InlineData("TIMESTAMP", "'2020-01-02 03:04:05'", "c=2020-01-02T03%3A04%3A05Z", "c=2020-01-02 03%3A04%3A06")]
    public void Partitions_are_matched_by_value(string type, string value, string same, string different)
    {
        Session.Sql($"CREATE TABLE p (n INT, a INT, c {type}) USING json PARTITIONED BY (a, c)");
        Session.Sql("SET spark.sql.sources.partitionOverwriteMode = dynamic");
        foreach (var (write, sum) in new[]
        {
            ($"ALTER TABLE p DROP PARTITION (c = {value})", "20"),
            ($"INSERT OVERWRITE p PARTITION (a = 7, c = {value}) VALUES (300)", "320"),
            ($"INSERT OVERWRITE p SELECT 400, 7, CAST({value} AS {type})", "420"),
        })
        {
            Save(same, 1);
            Save(different, 20);
            Session.Sql(write);
            Assert.Equal(sum, Session.Text("SELECT sum(n) FROM p"));
        }

        void Save(string folder, int n) => File.WriteAllText(
            Path.Combine(Directory.CreateDirectory($"{_scratch.Warehouse}/p/a=07/{folder}").FullName, "old.json"),
            $$"""{"n": {{n}}}""");
    }

    private static string ErrorOf(Action action) => Assert.Throws<FramesException>(action).ErrorClass;

    private static string[] Names(string folder) =>
        [.. new DirectoryInfo(folder).GetFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal)];

    /// <summary>Has the first call of the function <c>meanwhile</c> run statements in the other session.</summary>
    private void Meanwhile(params string[] statements)
    {
        var once = new Lazy<int>(() => statements.Select(statement => _other.Sql(statement)).ToList().Count);
        Session.Udf.Register("meanwhile", (int n) => once.Value > 0 ? n : 0);
    }
}
