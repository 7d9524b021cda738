using Apache.Arrow;
using Apache.Arrow.Ipc;
using Frames.Columnar.Sources;
using Frames.Core.Files;
using Frames.Formats.Files;

namespace Frames.Formats.Arrow;

/// <summary>Arrow's IPC formats. It reads files and streams, each as one piece, and writes files.</summary>
internal sealed class ArrowFormat : FileFormat
{
    public override string Name => "arrow";

    public override IReadOnlyList<string> Extensions => [".arrow", ".arrows", ".feather", ".ipc"];

    public override bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith("ARROW1\0\0"u8);

    public override void Verify(FileEntry file, ReadRequest request) => new ArrowMessages(file).Dispose();

    public override FileReader Open(ReadRequest request) => new Reader(request);

    public override FileWriterFactory PrepareWrite(StructType schema, FormatOptions options) =>
        new(".arrow", stream => new Writer(stream, schema));

    private sealed class Reader(ReadRequest request) : FileReader
    {
        private const int TypicalValueBytes = 8;

        public override StructType Schema { get; } = request.Schema ?? ReadErrors.Guard(request.Files[0], () =>
        {
            using var messages = new ArrowMessages(request.Files[0]);
            return messages.Schema;
        });

        public override long EstimateRows() =>
            request.Files.Sum(file => file.Length) / Math.Max(1, TypicalValueBytes * Schema.Fields.Count);

        public override IEnumerable<FilePiece> Pieces(int file, SourceFilter filter) =>
            [new Piece(request.Files[file], Schema)];
    }

    private sealed class Piece(FileEntry file, StructType schema) : FilePiece
    {
        public override long Weight => file.Length;

        public override IEnumerable<Batch> Read(Seq<int> columns, SourceFilter filter, TaskContext task)
        {
            using var messages = task.Own(new ArrowMessages(file));
            using var arena = task.Own(new Arena());
            var names = messages.Schema.Fields.Select(field => field.Name).ToList();
            var positions = columns.Map(column => SchemaMerging.IndexOf(names, schema.Fields[column].Name));
            while (messages.Next() is { } records)
            {
                for (var start = 0; start < records.Length; start += Batch.TargetRows, arena.Reset())
                {
                    var (first, count) = (start, Math.Min(Batch.TargetRows, records.Length - start));
                    yield return Batch.Lazy(count, columns.Count, i => positions[i] < 0
                        ? ColumnVector.Nulls(schema.ChildTypes[columns[i]], count, arena)
                        : ReadErrors.Guard(file, () => ArrowMessages.Checked(() => Load(records, i, first, count))));
                }
            }

            ColumnVector Load(RecordBatch records, int index, int start, int count)
            {
                var (stored, wanted) = (messages.Schema.Fields[positions[index]], schema.ChildTypes[columns[index]]);
                ReadErrors.Require(
                    SchemaMerging.CanWiden(stored.DataType, wanted),
                    $"It holds {stored.Name} as {stored.DataType}, not {wanted}.");
                var column = new VectorBuilder(stored.DataType, arena, count);
                ArrowImport.Append(column, records.Column(positions[index]).Data, start, count);
                return column.Build().WidenTo(wanted, arena);
            }
        }
    }

    private sealed class Writer(Stream stream, StructType schema) : FileWriter
    {
        private readonly Schema _schema = ArrowTypes.ToArrow(schema);
        private readonly ArrowFileWriter _file = new(stream, ArrowTypes.ToArrow(schema), leaveOpen: true);
        private bool _hasBatch;

        public override void Write(Batch batch)
        {
            using var records = ArrowExport.ToRecords(batch, schema.ChildTypes, _schema);
            _file.WriteRecordBatch(records);
            _hasBatch = true;
        }

        public override void Finish()
        {
            // The library writes the schema only before a batch.
            if (!_hasBatch)
            {
                using var arena = new Arena();
                Write(new Batch(0, [.. schema.ChildTypes.Map(type => new VectorBuilder(type, arena).Build())]));
            }

            _file.WriteEnd();
        }

        public override void Dispose()
        {
            _file.Dispose();
            base.Dispose();
        }
    }
}
