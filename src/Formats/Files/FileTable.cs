using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Core.Files;
using Frames.Core.Files.Remote;

namespace Frames.Formats.Files;

/// <summary>
/// Files of one format as a table. Its columns are those of the files, and then those of their folders.
/// </summary>
internal sealed class FileTable : TableSource, ISnapshotSource
{
    private const long RemoteSplitBytes = 256 << 20;

    private readonly string _name;
    private readonly IReadOnlyList<FileEntry> _files;
    private readonly FileReader _reader;
    private readonly PartitionColumns _partitions;
    private readonly SkippedFiles _skipped;

    /// <summary>
    /// For each of the table's first columns, its ordinal in the files. A folder's value wins over a file's.
    /// </summary>
    private readonly Seq<int> _stored;

    public FileTable(
        string name,
        IReadOnlyList<FileEntry> files,
        FileReader reader,
        PartitionColumns partitions,
        SkippedFiles skipped)
    {
        (_name, _files, _reader, _partitions, _skipped) = (name, files, reader, partitions, skipped);
        var fields = reader.Schema.Fields;
        _stored = Enumerable.Range(0, fields.Count).Where(i => !partitions.Has(fields[i].Name)).ToSeq();
        Schema = new StructType([.. _stored.Map(i => fields[i]), .. partitions.Fields]);
        Description = reader.Details.Length == 0 ? name : $"{name} ({reader.Details})";
    }

    public override StructType Schema { get; }

    public override string Description { get; }

    public bool IsRemote => _files is [{ Store: ObjectStore }, ..];

    public required IReadOnlyList<FileSnapshot> Snapshots { get; init; }

    public override long EstimateRows() => Estimate(_reader.EstimateRows, _files.Sum(file => file.Length));

    public override ColumnStatistics Statistics(int column) => column < _stored.Count
        ? Estimate(() => _reader.Statistics(_stored[column]), ColumnStatistics.Unknown)
        : new ColumnStatistics(DistinctCount: _partitions.DistinctCount(column - _stored.Count));

    public override (long Rows, Seq<ColumnStatistics> Columns)? Summarize(Seq<int> columns)
    {
        var fromFiles = columns.Where(column => column < _stored.Count).ToSeq();
        List<(long Rows, Seq<ColumnStatistics> Columns)> parts = [];
        _reader.Preload(Enumerable.Range(0, _files.Count));
        for (var file = 0; file < _files.Count; file++)
        {
            if (_skipped.SkipsAny || _reader.Summarize(file, fromFiles.Map(i => _stored[i])) is not { } known)
            {
                return null;
            }

            ReadErrors.RequireUnchanged(_files[file]);
            var values = _partitions.ValuesOf(file);
            parts.AddRange(known.Select(part => (part.Rows, columns.Map(column => column < _stored.Count
                ? part.Columns[fromFiles.IndexOf(column)]
                : Exactly(values[column - _stored.Count], part.Rows)))));
        }

        return (
            parts.Sum(part => part.Rows),
            [.. columns.Select((_, i) => ColumnStatistics.Combine([.. parts.Select(part => part.Columns[i])]))]);
    }

    public override TableSource? With(Seq<DerivedColumn> columns) =>
        _skipped.SkipsAny || columns.Any(column => _partitions.Has(column.Field.Name))
            || _reader.With(columns) is not { } reader
            ? null
            : new FileTable(_name, _files, reader, _partitions, _skipped) { Snapshots = Snapshots };

    public override IReadOnlyList<SourceSplit> Split(ScanRequest request)
    {
        var filter = new SourceFilter.All(request.Filters);
        var files = Enumerable.Range(0, _files.Count)
            .Where(file => MayMatch(filter, _stored.Count, _partitions.ValuesOf(file))).ToList();
        _reader.Preload(files);
        List<Part> parts = [];
        foreach (var file in files)
        {
            ReadErrors.RequireUnchanged(_files[file]);
            var values = _partitions.ValuesOf(file);
            var pieces = _skipped.Try(_files[file], () => _reader.Pieces(file, ToStored(filter, _stored)).ToList());
            parts.AddRange(pieces?.Select(piece => new Part(_files[file], piece, values, pieces.Count == 1)) ?? []);
        }

        // Each task waits once for its first bytes from a remote store, so it should then have much to do.
        var runs = IsRemote
            ? request.Cores * (1 + (files.Sum(file => _files[file].Length) / request.Cores / RemoteSplitBytes))
            : request.TargetSplits;
        return
        [
            .. Pack(parts, (int)Math.Min(runs, request.TargetSplits))
                .Select(some => new Parts(some, request, _stored, Schema.ChildTypes, _skipped))
        ];
    }

    /// <summary>Asks for a split's first bytes before its task runs, which must then be in this process.</summary>
    public static void Start(SourceSplit split, EarlyReads reads) => ((Parts)split).Start(reads);

    /// <summary>A file that is passed over must not fail the planning of a query either.</summary>
    private T Estimate<T>(Func<T> estimate, T otherwise)
    {
        try
        {
            return estimate();
        }
        catch (FramesException error) when (_skipped.Covers(error))
        {
            return otherwise;
        }
    }

    /// <summary>
    /// Cuts the parts into runs of about equal weight. Each goes to the run in which its middle falls.
    /// </summary>
    private static IEnumerable<Part[]> Pack(List<Part> parts, int runs)
    {
        var runWeight = Math.Max(1.0, parts.Sum(part => part.Piece.Weight)) / Math.Max(1, runs);
        long passed = 0;
        int RunOf(Part part)
        {
            passed += part.Piece.Weight;
            return Math.Min(runs - 1, (int)((passed - (part.Piece.Weight / 2.0)) / runWeight));
        }

        return parts.GroupBy(RunOf).Select(run => run.ToArray());
    }

    private static bool MayMatch(SourceFilter filter, int firstPartition, object?[] values) =>
        values.Length == 0 || filter.MayMatch(column => column < firstPartition
            ? ColumnStatistics.Unknown
            : Exactly(values[column - firstPartition]));

    private static ColumnStatistics Exactly(object? value, long rows = 1) =>
        new(value, value, NullCount: value is null ? rows : 0, RowCount: rows);

    /// <summary>
    /// The filter over the files' ordinals. A condition on a folder's column becomes one that always holds.
    /// </summary>
    private static SourceFilter ToStored(SourceFilter filter, Seq<int> stored) => filter switch
    {
        SourceFilter.All(var all) => new SourceFilter.All(all.Map(inner => ToStored(inner, stored))),
        SourceFilter.Any(var any) => new SourceFilter.Any(any.Map(inner => ToStored(inner, stored))),
        SourceFilter.Changing(var now) => ToStored(now(), stored),
        SourceFilter.Compare compare when compare.Column < stored.Count =>
            compare with { Column = stored[compare.Column] },
        SourceFilter.OneOf oneOf when oneOf.Column < stored.Count => oneOf with { Column = stored[oneOf.Column] },
        SourceFilter.IsNull(var column) when column < stored.Count => new SourceFilter.IsNull(stored[column]),
        SourceFilter.IsNotNull(var column) when column < stored.Count => new SourceFilter.IsNotNull(stored[column]),
        _ => new SourceFilter.All([]),
    };

    private sealed record Part(FileEntry File, FilePiece Piece, object?[] PartitionValues, bool IsWholeFile);

    private sealed class Parts(
        Part[] parts, ScanRequest request, Seq<int> stored, Seq<DataType> types, SkippedFiles skipped) : SourceSplit
    {
        [NonSerialized]
        private EarlyReads? _early;

        private Seq<int> StoredColumns => [.. request.Columns.Where(i => i < stored.Count).Select(i => stored[i])];

        public void Start(EarlyReads reads) => (_early = reads).Start(
            parts.Select(part => ReadOf(part, new SourceFilter.All(request.Filters))).OfType<RemoteRead>());

        public override IEnumerable<Batch> Read(
            TaskContext task, Seq<SourceFilter> moreFilters, KernelEnvironment environment)
        {
            var filter = new SourceFilter.All([.. request.Filters, .. moreFilters]);
            var fromFiles = request.Columns.Where(column => column < stored.Count).ToSeq();
            var fromFolders = request.Columns.Where(column => column >= stored.Count).ToSeq();
            int[] order = [.. request.Columns.Map(((Seq<int>)[.. fromFiles, .. fromFolders]).IndexOf)];
            using var arena = task.Own(new Arena());
            var wanted = Array.FindAll(parts, part => MayMatch(filter, stored.Count, part.PartitionValues));
            foreach (var (file, piece, values, _) in
                ReadAhead.Over(wanted, part => ReadOf(part, filter), task, _early))
            {
                arena.Reset();
                environment.InputFile = file.Path;
                var constants = fromFolders.Map(i => BoxedValues.ToVector(types[i], [values[i - stored.Count]], arena));
                using var batches = skipped.Try(file, () =>
                    piece.Read(StoredColumns, ToStored(filter, stored), task).GetEnumerator());

                // Damage in a lazy column would show only later, where it cannot be passed over.
                Func<bool> next = () =>
                    batches?.MoveNext() == true && (!skipped.SkipsCorrupt || batches.Current.Columns() is not null);
                while (skipped.Try(file, next))
                {
                    task.CancellationToken.ThrowIfCancellationRequested();
                    var batch = batches!.Current;
                    yield return constants.IsEmpty
                        ? batch
                        : batch.Beside(Repeat(constants, batch.RowCount)).Project(order);
                }
            }
        }

        private static Batch Repeat(Seq<ColumnVector> values, int rows) =>
            new(rows, [.. values.Map(value => ColumnVector.Constant(value, rows))]);

        private RemoteRead? ReadOf(Part part, SourceFilter filter) => part.File.Store is not ObjectStore ? null : new(
            part,
            part.File,
            skipped.Try(part.File, () => part.Piece.Ranges(StoredColumns, ToStored(filter, stored)))
                ?? (part.IsWholeFile ? [new(0, part.File.Length)] : []));
    }
}
