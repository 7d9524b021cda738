using Frames.Columnar.Sources;
using Frames.Core.Files;
using Frames.Core.Files.Remote;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// A row group as a task's work. Every executor is sent all pieces of a scan, so a piece travels without its metadata,
/// and the executor that reads it finds that in the file's footer.
/// </summary>
internal sealed class RowGroupPiece(RowGroupReader reader, Conventions conventions, ulong footerChecksum) : FilePiece
{
    [NonSerialized]
    private readonly RowGroupReader? _onDriver = reader;
    private readonly FileEntry _file = reader.File;
    private readonly TableLayout _layout = reader.Layout;
    private readonly long _firstRowId = reader.FirstRowId;
    private readonly int _index = reader.Index;

    public override long Weight { get; } = reader.RowCount;

    public override IReadOnlyList<FileRange> Ranges(Seq<int> columns, SourceFilter filter) =>
        (_onDriver ?? Reopen(TaskContext.Current!)).Ranges(columns, filter);

    public override IEnumerable<Batch> Read(Seq<int> columns, SourceFilter filter, TaskContext task) =>
        (_onDriver ?? Reopen(task)).Read(columns, filter, task);

    private RowGroupReader Reopen(TaskContext task)
    {
        var footer = task.Env.Service<FooterCache>().Get(_file, conventions, footerChecksum);
        return new(_file, footer.RowGroups[_index], _layout, _layout.NodesIn(footer, _file), _firstRowId);
    }
}
