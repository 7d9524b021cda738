using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution;

/// <summary>A query's rows on the driver. They are held as bytes on the managed heap, the form in which tasks return them.</summary>
internal sealed class QueryResult : IDisposable
{
    private readonly BlockCodec _codec;
    private byte[][] _blocks;

    private QueryResult(Seq<DataType> types, byte[][] blocks) => (_codec, _blocks) = (new(types), blocks);

    /// <summary>The rows, as a stream of borrowed batches of flat vectors.</summary>
    public IEnumerable<Batch> Batches => _blocks.SelectMany(bytes => _codec.ReadAll(() => new MemoryStream(bytes), 1));

    public static QueryResult Collect(RunningQuery query, Operator root)
    {
        var types = root.Types;
        var limit = query.Conf.Get(ResultLimit.Setting);
        var parts = query.RunJob(root.Run(query), (_, batches) => Serialize(batches, types, limit));
        byte[][] blocks = [.. parts.SelectMany(part => part)];
        Check(blocks.Sum(block => (long)block.Length), limit);
        return new(types, blocks);
    }

    public void Dispose() => _blocks = [];

    private static List<byte[]> Serialize(IEnumerable<Batch> batches, Seq<DataType> types, long limit)
    {
        List<byte[]> blocks = [];
        var total = 0L;
        foreach (var batch in batches)
        {
            using var copy = new BatchBuilder(types, batch.RowCount);
            using var bytes = new MemoryStream();
            copy.Append(batch);
            BlockCodec.Write(copy.Build(), bytes);
            blocks.Add(bytes.ToArray());
            Check(total += bytes.Length, limit);
        }

        return blocks;
    }

    private static void Check(long bytes, long limit)
    {
        if (limit > 0 && bytes > limit)
        {
            throw new FramesException(
                "RESULT_TOO_LARGE",
                $"The result is larger than spark.driver.maxResultSize ({limit} bytes). Add a LIMIT, write it to files, or raise the setting.");
        }
    }
}

internal static class ResultLimit
{
    public static readonly Core.Configuration.Setting<long> Setting =
        Core.Configuration.Setting.Bytes("spark.driver.maxResultSize", "1g", "The most that one action may return to the driver. 0 means no limit.");
}
