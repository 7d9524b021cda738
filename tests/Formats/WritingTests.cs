using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Core.Files;

namespace Frames.Formats.Tests;

public sealed class WritingTests
{
    private static readonly StructType Schema = new(new("n", DataTypes.Integer), new("key", DataTypes.String));

    [Fact]
    public void Partition_values_come_back_as_they_were_and_prune_files()
    {
        using var scratch = new Scratch();
        string?[] keys =
            ["a/b", "..", "NULL", null, "__HIVE_DEFAULT_PARTITION__", "50%2F", "x=y", "é ", "007", "_u"];
        var rows = keys.Select((key, n) => new object?[] { n, key }).ToList();
        scratch.Write(scratch.Batches(Schema, rows, 2), Schema, Request(scratch, WriteMode.ErrorIfExists, "key"));

        var table = scratch.Open(scratch.PathOf("out"));

        Scratch.AssertSame(rows, [.. scratch.Read(table).OrderBy(row => row[0])]);
        Scratch.AssertSame([[0, "a/b"]], scratch.Read(table, new SourceFilter.Compare(1, ComparisonKind.Equal, "a/b")));
        Assert.Equal([scratch.PathOf("out")], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void Many_partitions_are_written_within_a_small_budget()
    {
        using var scratch = new Scratch("spark.driver.memory=1m");
        var rows = Enumerable.Range(0, 60_000).Select(i => new object?[] { i % 150, $"a fairly long text, number {i}" })
            .ToList();
        scratch.Write(scratch.Batches(Schema, rows), Schema, Request(scratch, WriteMode.ErrorIfExists, "n"));

        var read = scratch.Read(scratch.Open(scratch.PathOf("out")));

        Assert.InRange(Directory.GetFiles(scratch.PathOf("out/n=7")).Length, 2, 5);
        Assert.Equal(
            rows.Select(row => (row[1], row[0])).ToHashSet(), read.Select(row => (row[0], row[1])).ToHashSet());
    }

    [Fact]
    public void Each_save_mode_treats_existing_data_in_its_way()
    {
        using var scratch = new Scratch();
        Assert.Equal([1], Save(scratch, WriteMode.Append, 1));
        Assert.Equal([1], Save(scratch, WriteMode.Ignore, 2));
        Assert.Equal([1, 3], Save(scratch, WriteMode.Append, 3));
        Assert.Equal([4], Save(scratch, WriteMode.Overwrite, 4));
        Assert.Equal(
            "PATH_ALREADY_EXISTS",
            Assert.Throws<FramesException>(() => Save(scratch, WriteMode.ErrorIfExists, 5)).ErrorClass);
    }

    [Fact]
    public void A_failed_overwrite_leaves_the_old_data_and_a_retry_adds_no_duplicate()
    {
        using var scratch = new Scratch("spark.master=local[2,2]");
        Save(scratch, WriteMode.Overwrite, 1, 2);
        Rdd<Batch> OwnInputFailing(int attempts) =>
            scratch.Scan(scratch.Open(scratch.PathOf("out"))).MapTask((task, batches) =>
                batches.Concat(Enumerable.Range(0, task.AttemptNumber < attempts ? 1 : 0)
                    .Select<int, Batch>(_ => throw new TimeoutException())));

        Assert.Throws<TimeoutException>(() =>
            scratch.Write(OwnInputFailing(2), Schema, Request(scratch, WriteMode.Overwrite)));
        Assert.Equal([1, 2], Numbers(scratch));

        scratch.Write(OwnInputFailing(1), Schema, Request(scratch, WriteMode.Overwrite));
        Assert.Equal([1, 2], Numbers(scratch));
        Assert.Equal([scratch.PathOf("out")], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void What_a_killed_write_leaves_is_not_seen_and_the_old_data_is()
    {
        using var scratch = new Scratch();
        Save(scratch, WriteMode.Overwrite, 1);

        // An append that died while it moved its files in, and an overwrite that died between its two renames.
        scratch.Save($"out/{CommitMarkers.Uncommitted}abc123", "");
        scratch.Save("out/part-00000-abc123.parquet", "half a file");
        Directory.Move(scratch.PathOf("out"), LocalOutput.DisplacedPath(scratch.PathOf("out")));

        Assert.Equal([1], Numbers(scratch));
        Assert.Equal([1, 2], Save(scratch, WriteMode.Append, 2));
        Assert.Empty(Directory.GetFiles(scratch.PathOf("out"), "*abc123*"));
        Assert.Equal([scratch.PathOf("out")], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void A_partition_that_a_killed_overwrite_displaced_is_read_and_then_restored()
    {
        using var scratch = new Scratch();
        void Append(int n) =>
            scratch.Write(scratch.Batches(Schema, [[n, "a"]]), Schema, Request(scratch, WriteMode.Append, "key"));

        Append(1);
        Directory.Move(scratch.PathOf("out/key=a"), scratch.PathOf("out/.key=a.replaced"));
        Scratch.AssertSame([[1, "a"]], scratch.Read(scratch.Open(scratch.PathOf("out"))));

        Append(2);
        Assert.Equal([1, 2], Numbers(scratch));
    }

    [Theory]
    [InlineData("out/key=a")]
    [InlineData("out/key=a/*.parquet")]
    [InlineData("out/*/*")]
    public void The_markers_of_a_table_hold_for_any_part_of_it(string path)
    {
        using var scratch = new Scratch();
        scratch.Write("out/key=a/old.parquet", "parquet", Schema, [[1, "a"]]);
        scratch.Write("out/key=a/part-abc123.parquet", "parquet", Schema, [[2, "a"]]);
        scratch.Save($"out/{CommitMarkers.Uncommitted}abc123", "");
        scratch.Save($"out/{CommitMarkers.Replaces}abc123", "key=a/old.parquet");

        Scratch.AssertSame([[1, "a"]], scratch.Read(scratch.Open(scratch.PathOf(path))));
    }

    [Fact]
    public void A_commit_that_fails_halfway_is_undone()
    {
        using var scratch = new Scratch();
        void Replace(params object?[][] rows) => scratch.Write(
            scratch.Batches(Schema, rows), Schema, Request(scratch, WriteMode.OverwritePartitions, "key"));
        string[] Files() => [.. Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories).Order()];

        Replace([1, "a"]);
        var before = Files();

        var error = Assert.Throws<FramesException>(() => Replace([2, "a"], [3, new string('x', 300)]));
        Assert.Equal("TASK_WRITE_FAILED", error.ErrorClass);
        Assert.Equal(before, Files());
    }

    [Fact]
    public void A_dynamic_overwrite_replaces_only_the_partitions_that_get_rows()
    {
        using var scratch = new Scratch();
        void Replace(params object?[][] rows) => scratch.Write(
            scratch.Batches(Schema, rows, 2), Schema, Request(scratch, WriteMode.OverwritePartitions, "key"));

        Replace([1, "a"], [2, "a"], [3, "a/b"], [4, null]);
        Replace([5, "a"], [6, null], [7, "c"]);
        Replace();

        Assert.Equal([3, 5, 6, 7], Numbers(scratch));
        Assert.Equal(["_SUCCESS"], Directory.GetFiles(scratch.PathOf("out")).Select(Path.GetFileName));
    }

    [Fact]
    public void The_marker_of_a_killed_dynamic_overwrite_hides_the_old_files()
    {
        using var scratch = new Scratch();
        scratch.Write("out/old.parquet", "parquet", Schema, [[1, "k"]]);
        scratch.Write("out/new.parquet", "parquet", Schema, [[2, "k"]]);
        scratch.Save($"out/{CommitMarkers.Replaces}abc123", "old.parquet");
        Assert.Equal([2], Numbers(scratch));

        Assert.Equal([2, 3], Save(scratch, WriteMode.Append, 3));
        Assert.False(File.Exists(scratch.PathOf("out/old.parquet")));
        Assert.Empty(Directory.GetFiles(scratch.PathOf("out"), "*abc123*"));
    }

    [Fact]
    public void A_table_whose_files_have_changed_is_not_misread()
    {
        using var scratch = new Scratch();
        Save(scratch, WriteMode.Overwrite, 1);
        var (folder, file) = (scratch.Open(scratch.PathOf("out")), scratch.Open(scratch.Save("t.csv", "n\n10\n")));
        Save(scratch, WriteMode.Overwrite, 2);
        Assert.Equal("FAILED_READ_FILE.FILE_NOT_EXIST", ErrorOf(folder));

        scratch.Save("t.csv", "n\n10\n20\n");
        Scratch.AssertSame([[10]], scratch.Read(file));
        scratch.Save("t.csv", "n\n3\n");
        Assert.Equal("FAILED_READ_FILE.FILE_CHANGED", ErrorOf(file));
        scratch.Save("t.csv", "n\n345\n678\n");
        Assert.Equal("FAILED_READ_FILE.FILE_CHANGED", ErrorOf(file));

        string ErrorOf(TableSource table) => Assert.Throws<FramesException>(() => scratch.Read(table)).ErrorClass;
    }

    [Fact]
    public void The_excel_option_adds_a_mark_and_keeps_formulas_as_text()
    {
        using var scratch = new Scratch();

        var path = scratch.Write("t.csv", "csv", Schema, [[-5, "=1+1"], [2, "a,b"]], "excel=true");

        Assert.Equal("\uFEFFn,key\r\n-5,'=1+1\r\n2,\"a,b\"\r\n"u8.ToArray(), File.ReadAllBytes(path));
    }

    private static WriteRequest Request(Scratch scratch, WriteMode mode, params string[] partitionBy) =>
        new("parquet", scratch.PathOf("out"), Scratch.Pairs([]), mode, partitionBy);

    private static int[] Save(Scratch scratch, WriteMode mode, params int[] numbers)
    {
        scratch.Write(
            scratch.Batches(Schema, [.. numbers.Select(n => new object?[] { n, "k" })], 2),
            Schema,
            Request(scratch, mode));
        return Numbers(scratch);
    }

    private static int[] Numbers(Scratch scratch) =>
        [.. scratch.Read(scratch.Open(scratch.PathOf("out"))).Select(row => (int)row[0]!).Order()];
}
