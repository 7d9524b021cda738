using Frames.Formats.Files;

namespace Frames.Formats.Tests;

public sealed class PartitionFolderTests
{
    // 2020-01-02 03:04:05 UTC, and the second 02:30 of 2020-10-25 in Paris.
    private const long Instant = 1_577_934_245_000_000;
    private const long Repeated = 1_603_589_400_000_000;

    private static readonly PartitionFolders InParis = new(new FramesConf(), "Europe/Paris");

    /// <summary>A value, its name, and its name in the first spelling.</summary>
    private static readonly (DataType Type, object? Value, string Name, string First)[] Spellings =
    [
        (DataTypes.String, "Acme Inc.", "Acme Inc.", "Acme Inc%2E"),
        (DataTypes.String, "<a|{b}> ", "<a|%7Bb}> ", "%3Ca%7C%7Bb%7D%3E%20"),
        (DataTypes.String, "../é\0", "..%2Fé%00", "..%2Fé%00"),
        (DataTypes.String, "NULL", "NULL", "%4EULL"),
        (DataTypes.String, null, PartitionFolders.NullValue, PartitionFolders.NullValue),
        (DataTypes.String, PartitionFolders.NullValue, "%5F_HIVE_DEFAULT_PARTITION__", "%5F_HIVE_DEFAULT_PARTITION__"),
        (DataTypes.Double, 1e10, "1.0E10", "1.0E10"),
        (DataTypes.Boolean, true, "true", "true"),
        (DataTypes.Timestamp, Instant, "2020-01-02 04%3A04%3A05", "2020-01-02T03%3A04%3A05.000Z"),
        (DataTypes.Timestamp, Repeated, "2020-10-25 02%3A30%3A00+01%3A00", "2020-10-25T01%3A30%3A00.000Z"),
        (DataTypes.TimestampNtz, Instant + 120_000, "2020-01-02 03%3A04%3A05.12", "2020-01-02T03%3A04%3A05.120"),
        (DataTypes.Binary, "Spark"u8.ToArray(), "Spark", "U3Bhcms%3D"),
        (DataTypes.Binary, "abcd"u8.ToArray(), "%61%62%63%64", "YWJjZA%3D%3D"),
        (DataTypes.Binary, new byte[] { 0xFF, 0xFF, 0xFF }, "%FF%FF%FF", "%2F%2F%2F%2F"),
    ];

    [Fact]
    public void A_value_is_named_as_in_Spark_and_read_from_either_spelling()
    {
        using var arena = new Arena();
        foreach (var (type, value, name, first) in Spellings.Where(IsAlikeHere))
        {
            Assert.Equal($"a%3Db={name}", InParis.NameOf("a=b", BoxedValues.ToVector(type, [value], arena), 0));
            Assert.Equal("a=b", PartitionFolders.KeyOf($"a%3Db={name}"));
            Assert.Equal(value, InParis.ValueOf($"k={name}", type));
            Assert.Equal(value, InParis.ValueOf($"k={first}", type));
        }
    }

    [Fact]
    public void An_empty_text_is_stored_as_null_with_a_warning_and_its_first_spelling_is_read()
    {
        using var arena = new Arena();
        List<string> warnings = [];
        var conf = new FramesConf();
        conf.Warnings.Output = warnings.Add;
        var folders = new PartitionFolders(conf);

        var name = folders.NameOf("k", BoxedValues.ToVector(DataTypes.String, [""], arena), 0);

        Assert.Equal($"k={PartitionFolders.NullValue}", name);
        Assert.Contains("column k", Assert.Single(warnings));
        Assert.Equal("", folders.ValueOf("k=", DataTypes.String));
    }

    [Theory]
    [InlineData("int", "0", "-5", PartitionFolders.NullValue)]
    [InlineData("bigint", "1", "3000000000")]
    [InlineData("double", "9.5", "10", "1.50", "NaN")]
    [InlineData("decimal(21,0)", "1", "100000000000000000000")]
    [InlineData("string", "9.5", "3000000000")]
    [InlineData("string", "1", "007")]
    [InlineData("string", "7d")]
    [InlineData("string", "true")]
    [InlineData("string", "2020-02-30")]
    [InlineData("string", "2020-01-02", "1")]
    [InlineData("date", "2020-01-02")]
    [InlineData("timestamp", "2020-01-02", "2020-01-02 03%3A04%3A05", "2020-01-02T03%3A04%3A06.000Z")]
    [InlineData("void", PartitionFolders.NullValue)]
    public void A_column_gets_the_narrowest_type_of_its_folders(string type, params string[] values)
    {
        using var scratch = new Scratch();
        Array.ForEach(values, value => scratch.Save($"t/k={value}/a.json", """{"i":1}"""));

        var table = scratch.Open(scratch.PathOf("t"));

        Assert.Equal(type, table.Schema.ChildTypes[1].ToString(), ignoreCase: true);
        Assert.Equal(values.Length, scratch.Read(table).Select(row => row[1]).Distinct().Count());
    }

    [Fact]
    public void Without_inference_partition_columns_are_text()
    {
        using var scratch = new Scratch("spark.sql.sources.partitionColumnTypeInference.enabled=false");
        scratch.Save("t/k=1/a.json", """{"i":1}""");
        Scratch.AssertSame([[1L, "1"]], scratch.Read(scratch.Open(scratch.PathOf("t"))));
    }

    private static bool IsAlikeHere((DataType, object?, string Name, string) spelling) =>
        !OperatingSystem.IsWindows() || !spelling.Name.Contains(' ');
}
