namespace Frames.Formats.Tests;

public sealed class DamageTests
{
    /// <summary>Any exception but our own fails the test, and so does a message that does not name the file.</summary>
    [Theory]
    [InlineData("a.parquet", "parquet", false, "compression=snappy")]
    [InlineData("b.parquet", "parquet", true, "COMPRESSION uncompressed")]
    [InlineData("c.parquet", "parquet", true, "PARQUET_VERSION v2, COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0")]
    [InlineData("d.parquet", "parquet", true, "COMPRESSION snappy")]
    [InlineData("a.arrow", "arrow", false, "")]
    [InlineData("a.csv", "csv", false, "header=true")]
    [InlineData("a.csv.gz", "csv", false, "compression=gzip")]
    [InlineData("a.json", "json", false, "")]
    public void A_damaged_file_gives_an_error_that_names_it_or_a_result(
        string name, string format, bool byDuckDb, string option)
    {
        using var scratch = new Scratch();
        var tables = new RandomTables(name[0]);
        var schema = tables.Schema(nested: format != "csv");
        var path =
            scratch.Write(name, format, schema, tables.Rows(schema, 60), byDuckDb || option == "" ? [] : [option]);
        if (byDuckDb)
        {
            // Its pages have no checksums, so the damage reaches the decoders.
            Scratch.DuckDb($"COPY (FROM '{path}') TO '{path}.copy' (FORMAT parquet, {option})");
            path += ".copy";
        }

        var (whole, random, refused) = (File.ReadAllBytes(path), new Random(1), 0);
        var trials =
            int.TryParse(Environment.GetEnvironmentVariable("FRAMES_DAMAGE_TRIALS"), out var more) ? more : 150;
        for (var trial = 0; trial < trials; trial++)
        {
            var damaged = scratch.Save($"{trial}-{name}", Damage(whole, random));
            try
            {
                Assert.InRange(scratch.Read(scratch.Open(damaged)).Count, 0, 1000);
            }
            catch (FramesException error)
            {
                Assert.Contains(damaged, error.Message, StringComparison.Ordinal);
                refused++;
            }

            File.Delete(damaged);
        }

        Assert.InRange(refused, 1, trials);
    }

    [Fact]
    public void A_flipped_bit_in_one_of_our_pages_is_caught_by_its_checksum()
    {
        using var scratch = new Scratch();
        var schema = new StructType(new StructField("n", DataTypes.Long));
        var rows = Enumerable.Range(0, 1000).Select(i => new object?[] { (long)i }).ToList();
        var bytes = File.ReadAllBytes(scratch.Write("t", "parquet", schema, rows, "compression=none"));
        bytes[4000] ^= 1;

        var error =
            Assert.Throws<FramesException>(() => scratch.Read(scratch.Open(scratch.Save("bad.parquet", bytes))));

        Assert.EndsWith(
            "row group 0, column n. A page does not match its checksum.", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("zstd")]
    public void A_compressed_file_that_is_cut_short_is_never_taken_for_a_shorter_one(string codec)
    {
        using var scratch = new Scratch();
        var schema = new StructType(new StructField("n", DataTypes.Integer));
        var rows = Enumerable.Range(0, 40).Select(i => new object?[] { i }).ToList();
        var bytes = File.ReadAllBytes(scratch.Write("t", "csv", schema, rows, $"compression={codec}"));

        for (var length = 4; length < bytes.Length; length++)
        {
            Assert.Throws<FramesException>(() => scratch.Read(scratch.Open(scratch.Save("cut.csv", bytes[..length]))));
        }
    }

    private static byte[] Damage(byte[] whole, Random random)
    {
        var (at, bytes) = (random.Next(whole.Length), whole.ToArray());
        var span = bytes.AsSpan(at, Math.Min(random.Next(1, 9), whole.Length - at));
        switch (random.Next(6))
        {
            case 0:
                return whole[..at];
            case 1:
                return [.. whole[..at], .. whole[(at + span.Length)..]];
            case 2:
                span.Fill(0xFF);
                break;
            case 3:
                random.NextBytes(span);
                break;
            default:
                span[0] ^= (byte)(1 << random.Next(8));
                break;
        }

        return bytes;
    }
}
