using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Tests;

public sealed class ParquetMetadataTests
{
    /// <summary>Each is followed by a field 6, in the long form, that names the writer as "x".</summary>
    [Theory]
    [InlineData("0C64 1502 1803616263 1C110000")]
    [InlineData("0964 31 010201")]
    [InlineData("0B64 01 85 0161 02")]
    [InlineData("2502")]
    [InlineData("29 25 0204")]
    [InlineData("0503 02")]
    public void Unknown_fields_and_fields_of_another_type_are_passed_over(string fields) =>
        Assert.Equal("x", Thrift.ReadFooter(Hex($"{fields} 080C0178 00")).CreatedBy);

    [Theory]
    [InlineData("29 FC FFFFFFFF07 00", "cut short")]
    [InlineData("68 FFFFFFFF07 00", "cut short")]
    [InlineData("15 FFFFFFFFFFFFFFFFFFFFFF01 00", "damaged")]
    [InlineData("79 191919191919191919191919191919191919191919191919191919191919191919191919", "too deeply")]
    public void Impossible_sizes_are_refused(string footer, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Thrift.ReadFooter(Hex(footer))).Message);

    [Theory]
    [InlineData("none")]
    [InlineData("zstd")]
    public void Pages_that_the_budget_cannot_hold_lie_in_scratch_files(string codec)
    {
        using var scratch = new Scratch("spark.driver.memory=32m");
        var path = scratch.PathOf("wide.parquet");
        var columns = Enumerable.Range(1, 60).Select(i => $"(i * {i} + hash(i) % 2)::BIGINT c{i}");
        Scratch.DuckDb(
            $"COPY (SELECT {string.Join(',', columns)} FROM range(120000) t(i)) TO '{path}' "
            + $"(COMPRESSION {(codec == "none" ? "uncompressed" : codec)}, DICTIONARY_SIZE_LIMIT 0)");

        var (sum, spilled) = scratch.Context.RunJob(scratch.Scan(scratch.Open(path)), (task, batches) => batches
            .Select(batch => (
                batch.Columns().Sum(column => Enumerable.Range(0, batch.RowCount).Sum(row => column.Get<long>(row))),
                task.Env.Scratch.Size))
            .Aggregate((a, b) => (a.Item1 + b.Item1, Math.Max(a.Size, b.Size)))).Single();

        Assert.Equal(Scratch.DuckDb($"SELECT sum(list_sum([*COLUMNS(*)]))::BIGINT FROM '{path}'")[0][0], sum);
        Assert.InRange(spilled, 16 << 20, 64 << 20);
        Assert.Equal(0, scratch.Context.Env.Scratch.Size);
    }

    private static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", ""));
}
