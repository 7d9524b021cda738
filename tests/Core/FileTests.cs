using System.IO.Compression;
using System.Text;

namespace Frames.Core.Tests;

public sealed class FileTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    private FramesContext Context => _sandbox.Context;

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Each_line_is_read_once_wherever_the_file_is_split()
    {
        const string Text = "\uFEFFone\r\n\r\ntwö\rthree\n\nlast";
        File.WriteAllText(_sandbox.PathOf("a.txt"), Text);

        for (var partitions = 1; partitions <= 26; partitions++)
        {
            var lines = Context.TextFile(_sandbox.PathOf("a.txt"), partitions);

            Assert.Equal(["one", "", "twö", "three", "", "last"], lines.Collect());
            Assert.InRange(lines.PartitionCount, partitions, 2 * partitions);
        }
    }

    [Fact]
    public void Folders_globs_lists_and_gzip_are_read()
    {
        Context.Parallelize([1.5, 2.5], 2).SaveAsTextFile(_sandbox.PathOf("in/a"), gzip: true);
        Context.Parallelize([(3, "x")], 1).SaveAsTextFile(_sandbox.PathOf("in/b"));

        Assert.Equal(["1.5", "2.5", "(3, x)"], Context.TextFile(_sandbox.PathOf("in")).Collect());
        Assert.Equal(["1.5", "(3, x)"], Context.TextFile(_sandbox.PathOf("in/{a,b}/part-0000[!1]*")).Collect());
        Assert.Equal(2, Context.TextFile($"{_sandbox.PathOf("in/b")},{_sandbox.PathOf("in/?/*1.gz")}").Count());
        Assert.Equal(["1.5\n", "2.5\n"], Context.WholeTextFiles(_sandbox.PathOf("in/a")).Values().Collect());
        Assert.Equal(
            (_sandbox.PathOf("in/b/part-00000"), 7),
            Context.BinaryFiles(_sandbox.PathOf("in/b")).MapValues(b => b.Length).First());
        Assert.Equal(
            "PATH_NOT_FOUND", Assert.Throws<FramesException>(() => Context.TextFile(_sandbox.PathOf("x*"))).ErrorClass);
    }

    [Fact]
    public void Output_appears_whole_or_not_at_all_and_never_over_other_data()
    {
        var numbers = Context.Range(0, 9, 1, 1);
        Assert.Throws<FramesException>(() => numbers.Map(n => 1 / (n - 8)).SaveAsTextFile(_sandbox.PathOf("out")));
        Assert.Empty(Directory.GetFileSystemEntries(_sandbox.Folder));

        numbers.SaveAsObjectFile(_sandbox.PathOf("out"));

        Assert.Equal(
            "PATH_ALREADY_EXISTS",
            Assert.Throws<FramesException>(() => numbers.SaveAsTextFile(_sandbox.PathOf("out"))).ErrorClass);
        Assert.Equal(numbers.Collect(), Context.ObjectFile<long>(_sandbox.PathOf("out")).Collect());
        var mismatch = Assert.Throws<FramesException>(() => Context.ObjectFile<string>(_sandbox.PathOf("out")).Count());
        Assert.EndsWith("Its items are Int64, not String.", mismatch.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_object_file_of_version_1_keeps_opening()
    {
        const string Stored = "RlJNTwFVAAAAVQAAADK5RVRwSPbLfXtQYWdlOiBTdHJpbmcsIFNjb3JlczogTGlzdDxEb3VibGU+LCBT"
            + "ZWNvbmRzOiBOdWxsYWJsZTxJbnQzMj59AQEFw6kBAAEAAAAAAAD4PwEDAAAAAA==";
        File.WriteAllBytes(_sandbox.PathOf("stored"), Convert.FromBase64String(Stored));

        var visit = Assert.Single(Context.ObjectFile<Visit>(_sandbox.PathOf("stored")).Collect());

        Assert.Equal(("é", 3, 1.5), (visit.Page, visit.Seconds, visit.Scores.Single()));
    }

    [Fact]
    public void A_sequence_file_comes_back_from_any_number_of_splits()
    {
        var pairs = Enumerable.Range(0, 30_000).Select(i => (new string('k', i % 200), (long)-i)).ToList();
        Context.Parallelize(pairs, 1).SaveAsSequenceFile(_sandbox.PathOf("seq"));

        Assert.All([1, 7, 90], splits =>
            Assert.Equal(pairs, Context.SequenceFile<string, long>(_sandbox.PathOf("seq"), splits).Collect()));
    }

    /// <summary>The bytes are laid out by hand, as Hadoop's documentation describes them.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Compressed_sequence_files_are_read(bool inBlocks)
    {
        byte[] sync = [.. "0123456789abcdef"u8], key = [0x8E, 0x01, 0x2C], value = [2, .. "hi"u8];
        byte[] header =
        [
            .. "SEQ\x06"u8, .. Sized("org.apache.hadoop.io.VIntWritable"), .. Sized("org.apache.hadoop.io.Text"),
            1, (byte)(inBlocks ? 1 : 0), .. Sized("org.apache.hadoop.io.compress.DefaultCodec"), 0, 0, 0, 0, .. sync,
        ];
        byte[] body = inBlocks
            ? [255, 255, 255, 255, .. sync, 1, .. Sized(Zlib([3])), .. Sized(Zlib(key)), .. Sized(Zlib([3])),
                .. Sized(Zlib(value))]
            : [0, 0, 0, (byte)(key.Length + Zlib(value).Length), 0, 0, 0, 3, .. key, .. Zlib(value)];
        File.WriteAllBytes(_sandbox.PathOf("seq"), [.. header, .. body]);

        Assert.Equal([(300, "hi")], Context.SequenceFile<int, string>(_sandbox.PathOf("seq")).Collect());
    }

    private static byte[] Sized(string text) => Sized(Encoding.UTF8.GetBytes(text));

    private static byte[] Sized(byte[] bytes) => [(byte)bytes.Length, .. bytes];

    private static byte[] Zlib(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var stream = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    private sealed record Visit(string Page, int? Seconds, List<double> Scores);
}
