using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Columnar.Types;
using Frames.Core.Files;
using Frames.Core.Shuffle;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Scans;

/// <summary>A query's rows, kept as batches in memory, or on disk when the memory manager wants the room.</summary>
internal sealed class CachedTable(
    StructType schema, Exchange rows, IDisposable[] owned, long rowCount, Seq<ColumnStatistics> statistics)
    : TableSource, ISnapshotSource, IDisposable
{
    public Exchange Rows => rows;

    /// <summary>The full names of the tables and views that the rows were computed from.</summary>
    public required IReadOnlySet<Seq<string>> Inputs { get; init; }

    public required IReadOnlyList<FileSnapshot> Snapshots { get; init; }

    public override StructType Schema => schema;

    public override string Description => "cached";

    public override long EstimateRows() => rowCount;

    public override ColumnStatistics Statistics(int column) => statistics[column];

    public override IReadOnlyList<SourceSplit> Split(ScanRequest request) =>
        [.. rows.EachWriter().Select(slice => new CachedSplit(rows, slice, [.. request.Columns]))];

    public void Dispose() => Array.ForEach(owned, part => part.Dispose());

    private sealed class CachedSplit(Exchange rows, ShuffleSlice slice, int[] columns) : SourceSplit
    {
        public override IEnumerable<Batch> Read(
            TaskContext task, Seq<SourceFilter> moreFilters, KernelEnvironment environment) =>
            rows.Open(slice, task).Select(batch => batch.Project(columns));
    }
}
