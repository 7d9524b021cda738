using Frames.Catalyst.Casts;
using Frames.Core;
using Frames.Core.Files;
using Frames.Core.Files.Remote;
using Frames.Formats;

namespace Frames.Sql.Tests.Sources;

/// <summary>What every remote store and database must do, whichever server stands behind it.</summary>
internal static class StoreContract
{
    public static string Text(this FramesSession session, string query) =>
        string.Join("; ", session.Sql(query).CollectText(TextStyle.Console).Select(row => string.Join(",", row)));

    public static void Save(
        this FramesSession session,
        string query,
        WriteMode mode,
        string format,
        string path,
        Dictionary<string, string>? options = null) =>
        session.Sql(query).WriteFiles(new(format, path, options ?? [], mode, []), session.Conf, CancellationToken.None);

    public static void CheckFiles(FramesSession session, string folder)
    {
        var total = $"SELECT count(*), sum(id), count(DISTINCT text) FROM parquet.`{folder}`";
        const string Rows = "SELECT id, sha2(string(id), 256) AS text FROM range";
        session.Save($"{Rows}(0, 90000, 1, 3)", WriteMode.ErrorIfExists, "parquet", folder);
        Assert.Equal("90000,4049955000,90000", session.Text(total));

        var refusal = Assert.Throws<FramesException>(() =>
            session.Save($"{Rows}(1)", WriteMode.ErrorIfExists, "parquet", folder));
        Assert.Equal("PATH_ALREADY_EXISTS", refusal.ErrorClass);

        session.Save($"SELECT * FROM parquet.`{folder}` WHERE id < 3", WriteMode.Overwrite, "parquet", folder);
        session.Save($"{Rows}(10, 11)", WriteMode.Append, "parquet", folder);
        Assert.Equal("4,13,4", session.Text(total));

        var before = Names();
        const string Failing = "SELECT id, string(1 / (id - 99)) AS text FROM range(0, 100, 1, 4)";
        var failure =
            Assert.Throws<FramesException>(() => session.Save(Failing, WriteMode.Overwrite, "parquet", folder));
        Assert.Equal("DIVIDE_BY_ZERO", failure.ErrorClass);
        Assert.Equal(before, Names());
        Assert.Equal("4,13,4", session.Text($"{total[..^1]}/part-*`"));
        Assert.Equal(
            "PATH_NOT_FOUND", Assert.Throws<FramesException>(() => session.Text($"{total[..^1]}-not`")).ErrorClass);

        var parts = session.Range(6).SelectExpr("id", "id % 3 AS part");
        parts.Write.PartitionBy("part").Parquet($"{folder}-parts");
        parts.Where("id = 4").Write.PartitionBy("part").Mode(SaveMode.Overwrite)
            .Option("partitionOverwriteMode", "dynamic").Parquet($"{folder}-parts");
        Assert.Equal("0; 2; 3; 4; 5", session.Text($"SELECT id FROM parquet.`{folder}-parts` ORDER BY id"));

        // The same partition in another program's spelling.
        session.Range(7, 8).Write.Parquet($"{folder}-parts/PART=02");
        parts.Where("id = 5").Write.PartitionBy("part").Mode(SaveMode.Overwrite)
            .Option("partitionOverwriteMode", "dynamic").Parquet($"{folder}-parts");
        Assert.Equal("0; 3; 4; 5", session.Text($"SELECT id FROM parquet.`{folder}-parts` ORDER BY id"));
        CheckReplacedFile(session, $"{folder}-file.txt");

        string[] Names() => [.. FileStore.For(folder, session.Conf).List(folder).Select(file => file.Name).Order()];
    }

    public static void CheckDatabase(FramesSession session, string provider, string connectionString)
    {
        const string Table = "odd \"name\"; --";
        const string Rows =
            "SELECT nullif(id, 5) AS `the id`, concat('it', chr(39), 's ', id) AS `a\"b`, id / 2 AS half FROM range";
        Save($"{Rows}(0, 100, 1, 3)", WriteMode.ErrorIfExists);
        Open(Table);
        Assert.Equal("100,4945,2475.0", session.Text("SELECT count(*), sum(`the id`), sum(half) FROM v"));
        Assert.Equal(
            "7", session.Text("SELECT `the id` FROM v WHERE `a\"b` = \"it's 7\" AND `the id` BETWEEN 6 AND 8"));
        Assert.Equal("it's 5", session.Text("SELECT `a\"b` FROM v WHERE `the id` IS NULL"));
        Assert.DoesNotContain(connectionString, session.Text("EXPLAIN EXTENDED TABLE v"), StringComparison.Ordinal);

        var refusal = Assert.Throws<FramesException>(() => Save($"{Rows}(1)", WriteMode.ErrorIfExists));
        Assert.Equal("TABLE_OR_VIEW_ALREADY_EXISTS", refusal.ErrorClass);
        Assert.Throws<FramesException>(() =>
            Save($"{Rows}(0, 100, 1, 4) WHERE 1 / (id - 99) < 1", WriteMode.Overwrite));
        Save($"{Rows}(2)", WriteMode.Append);
        Assert.Equal("102", session.Text("SELECT count(*) FROM v"));
        Save("SELECT * FROM v WHERE `the id` > 97", WriteMode.Overwrite);
        Assert.Equal("98; 99", session.Text("SELECT `the id` FROM v ORDER BY 1"));

        void Save(string query, WriteMode mode) => session.Save(
            query,
            mode,
            "adonet",
            "",
            new() { ["provider"] = provider, ["url"] = connectionString, ["dbtable"] = Table });

        void Open(string table) => session.Sql(
            $"CREATE TEMPORARY VIEW v USING adonet OPTIONS (provider '{provider}', url r'{connectionString}', "
            + $"dbtable '{table}', "
            + "partitionColumn 'the id', lowerBound 20, upperBound 60, numPartitions 4)");
    }

    private static void CheckReplacedFile(FramesSession session, string path)
    {
        var store = (ObjectStore)FileStore.For(path, session.Conf);
        store.Upload(path, new MemoryStream("old"u8.ToArray()));
        DataFrame[] opened = [session.Read.Text(path), session.Read.Text($"{path[..^1]}?")];
        Assert.All(opened, lines => Assert.Equal("old", lines.Collect().Single()[0]));

        store.Upload(path, new MemoryStream("new"u8.ToArray()));
        Assert.All(opened, lines => Assert.Equal(
            "FAILED_READ_FILE.FILE_CHANGED", Assert.Throws<FramesException>(() => lines.Collect()).ErrorClass));
    }
}
