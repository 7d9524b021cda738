using Frames.Columnar.Types;
using Frames.Core.Scheduling;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution;

/// <summary>
/// A query's rows on the driver. They are held as bytes on the managed heap, the form in which tasks return them.
/// </summary>
internal sealed class QueryResult : IDisposable
{
    private readonly BlockCodec _codec;
    private byte[][] _blocks;

    private QueryResult(Seq<DataType> types, byte[][] blocks) => (_codec, _blocks) = (new(types), blocks);

    /// <summary>The rows, as a stream of borrowed batches of flat vectors.</summary>
    public IEnumerable<Batch> Batches => _codec.FromBytes(_blocks);

    public long Bytes => _blocks.Sum(block => (long)block.Length);

    public static QueryResult Collect(RunningQuery query, Operator root) => Collect(query, root.Run(query), root.Types);

    public static QueryResult Collect(RunningQuery query, Rdd<Batch> rows, Seq<DataType> types)
    {
        var limit = query.Conf.Get(ResultStage.MaxResultSize);
        var parts = query.RunJob(rows, (task, batches) => Serialize(task, batches, types, limit));
        return new(types, [.. parts.SelectMany(part => part)]);
    }

    public void Dispose() => _blocks = [];

    private static List<byte[]> Serialize(TaskContext task, IEnumerable<Batch> batches, Seq<DataType> types, long limit)
    {
        List<byte[]> blocks = [];
        foreach (var batch in batches.Bounded())
        {
            blocks.Add(new BlockCodec(types).ToBytes(batch));
            ResultStage.CheckResultSize(task.Metrics.ResultBytes += blocks[^1].Length, limit);
        }

        return blocks;
    }
}
