using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Columnar.Types;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Bridges;

/// <summary>A copy of rows that the program held. They are kept as bytes, which any task can be sent.</summary>
internal sealed class LocalSource : TableSource
{
    private readonly List<byte[]> _blocks = [];
    private readonly long _rowCount;

    public LocalSource(StructType schema, IEnumerable<Batch> batches)
    {
        Schema = schema;
        foreach (var batch in batches)
        {
            _blocks.Add(new BlockCodec(schema.ChildTypes).ToBytes(batch));
            _rowCount += batch.RowCount;
        }
    }

    public override StructType Schema { get; }

    public override string Description => "local rows";

    public override long EstimateRows() => _rowCount;

    public override IReadOnlyList<SourceSplit> Split(ScanRequest request) =>
    [
        .. _blocks.Chunk(1 + (_blocks.Count / request.TargetSplits))
            .Select(blocks => new Part(Schema.ChildTypes, blocks, [.. request.Columns])),
    ];

    private sealed class Part(Seq<DataType> types, byte[][] blocks, int[] columns) : SourceSplit
    {
        public override IEnumerable<Batch> Read(
            TaskContext task, Seq<SourceFilter> moreFilters, KernelEnvironment environment) =>
            new BlockCodec(types).FromBytes(blocks).Select(batch => batch.Project(columns));
    }
}
