namespace Frames.Formats.Tests;

public sealed class ListingTests
{
    private static readonly StructType Schema = new(new StructField("n", DataTypes.Integer));

    [Theory]
    [InlineData("a old/a", "csv", "[0]", "old")]
    [InlineData("old/a", "csv", "", "old")]
    [InlineData("a old/a", "csv", "[0] [1]", null, "recursiveFileLookup=true")]
    [InlineData("a k=1/a", "csv", "[0] [1]", null, "recursiveFileLookup=true")]
    [InlineData("a old/a", null, "[0] [1]", null)]
    [InlineData("a old/a", null, "[0]", "old", "recursiveFileLookup=false")]
    [InlineData("a b._COPYING_", "csv", "[0]", null)]
    [InlineData("k=5/a k=5/b._COPYING_ k=6/more/a", "csv", "[0, 5] [2, 6]", null)]
    [InlineData("loose k=5/a", "csv", "[1, 5]", "loose")]
    [InlineData("k=5/a old/a", "csv", "[0, 5]", "old", "ignoreInvalidPartitionPaths=true")]
    [InlineData("a.csv b.txt", "csv", "[0]", null, "pathGlobFilter=*.csv")]
    [InlineData("a b c", "csv", "[1]", null, "modifiedAfter=2020-01-01T00:00:00", "modifiedBefore=2020-01-03T00:00:00")]
    [InlineData("a b", "csv", "[0] [1]", null, "modifiedAfter=2020-01-01T00:30:00", "timeZone=Europe/Paris")]
    public void A_folder_gives_the_files_that_Spark_reads_and_warns_of_the_rest(
        string files, string? format, string rows, string? warned, params string[] options)
    {
        using var scratch = new Scratch();
        var warnings = scratch.CollectWarnings();
        foreach (var (n, name) in files.Split(' ').Index())
        {
            File.SetLastWriteTimeUtc(scratch.Save($"t/{name}", $"{n}\n"), new DateTime(2020, 1, 1 + n, 0, 0, 0));
        }

        var table = scratch.Open(scratch.PathOf("t"), format, Schema, options);

        Assert.Equal(rows, string.Join(' ', scratch.Read(table).Select(Scratch.Show)));
        Assert.Equal(warned is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(scratch.PathOf($"t/{warned}"), warning));
    }

    [Theory]
    [InlineData("t/old/a.csv")]
    [InlineData("t/old/k=1/a.csv")]
    public void Partitions_beside_another_folder_are_refused(string other)
    {
        using var scratch = new Scratch();
        scratch.Save("t/k=1/a.csv", "1");
        scratch.Save(other, "1");

        var error = Assert.Throws<FramesException>(() => scratch.Open(scratch.PathOf("t"), "csv"));

        Assert.Equal("CONFLICTING_DIRECTORY_STRUCTURES", error.ErrorClass);
    }

    [Fact]
    public void A_base_path_gives_the_partitions_above_a_path_and_must_hold_it()
    {
        using var scratch = new Scratch();
        var file = scratch.Save("table/k=5/a.csv", "1");

        Scratch.AssertSame(
            [[1, 5]], scratch.Read(scratch.Open(file, "csv", Schema, $"basePath={scratch.PathOf("table")}/")));
        Assert.Throws<FramesException>(() => scratch.Open(file, "csv", Schema, $"basePath={scratch.PathOf("tab")}"));
    }

    [Theory]
    [InlineData("parquet", "compression=none")]
    [InlineData("arrow")]
    [InlineData("csv", "compression=gzip")]
    [InlineData("json", "compression=gzip")]
    public void A_damaged_file_is_passed_over_only_on_request(string format, params string[] options)
    {
        using var scratch = new Scratch();
        var warnings = scratch.CollectWarnings();
        var damaged = scratch.Write("t/a", format, Schema, [[1]], options);
        scratch.Write("t/b", format, Schema, [[2]], options);
        File.WriteAllBytes(damaged, File.ReadAllBytes(damaged)[..20]);

        Assert.Throws<FramesException>(() => scratch.Read(scratch.Open(scratch.PathOf("t"), format)));
        var rows = scratch.Read(scratch.Open(scratch.PathOf("t"), format, null, "ignoreCorruptFiles=true"));

        Assert.Equal(["[2]"], rows.Select(Scratch.Show));
        Assert.Contains(damaged, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("parquet")]
    [InlineData("arrow")]
    [InlineData("csv")]
    [InlineData("json")]
    public void A_file_that_is_gone_is_passed_over_if_the_setting_says_so(string format)
    {
        using var scratch = new Scratch("spark.sql.files.ignoreMissingFiles=true");
        var warnings = scratch.CollectWarnings();
        scratch.Write("t/a", format, Schema, [[1]]);
        var gone = scratch.Write("t/b", format, Schema, [[2]]);
        var table = scratch.Open(scratch.PathOf("t"), format, Schema);
        var strict = scratch.Open(scratch.PathOf("t"), format, Schema, "ignoreMissingFiles=false");
        File.Delete(gone);

        Assert.True(table.EstimateRows() >= 0);
        Scratch.AssertSame([[1]], scratch.Read(table));
        Assert.Contains(gone, Assert.Single(warnings));
        Assert.Throws<FramesException>(() => scratch.Read(strict));
    }
}
