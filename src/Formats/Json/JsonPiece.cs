using System.Runtime.InteropServices;
using Frames.Columnar.Sources;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>Reads a range of a JSON file as rows.</summary>
internal sealed class JsonPiece(JsonRecords range, StructType schema, ValueStyle style, BadRecords bad) : FilePiece
{
    private const int MaxBatchBytes = 4 << 20;

    public override long Weight => Math.Min(range.Limit, range.File.File.Length) - range.Start;

    public override IEnumerable<Batch> Read(Seq<int> columns, SourceFilter filter, TaskContext task) =>
        TextChunks.Explained(range.File, Batches(columns, task));

    private IEnumerable<Batch> Batches(Seq<int> columns, TaskContext task)
    {
        // Where bad records are dropped or reported, one is bad whichever columns are asked for.
        var corrupt = bad.ColumnIn(schema);
        var readsAll = bad.Mode == ParseMode.DropMalformed || columns.Contains(corrupt);
        var read = (readsAll ? Enumerable.Range(0, schema.Fields.Count) : columns.Distinct())
            .Where(column => column != corrupt).ToSeq();
        var type = new StructType(read.Map(column => schema.Fields[column]));
        var converter =
            new JsonConverter(style, range.Forms, schema.Fields.Any(field => field.Name == JsonReader.ValueColumn));
        using var arena = task.Own(new Arena());
        using var records = range.Read(task).GetEnumerator();
        for (var more = true; more; arena.Reset())
        {
            var (rows, texts) = (new VectorBuilder(type, arena), new VectorBuilder(DataTypes.String, arena));
            List<int> good = [];
            for (var bytes =
                0L; rows.Length < Batch.TargetRows && bytes < MaxBatchBytes && (more = records.MoveNext());)
            {
                var record = records.Current;
                bytes += record.Text.Length;
                if (converter.AppendRecord(rows, record) is not { } problem)
                {
                    good.Add(texts.Length);
                    texts.AppendNull();
                }
                else
                {
                    texts.AppendBytes(bad.Mode != ParseMode.FailFast
                        ? record.Text.Span
                        : throw new MalformedTextException(record.Offset, $"{problem} {BadRecords.Advice}"));
                }
            }

            var fields = rows.Build().Children;
            var batch = new Batch(
                rows.Length,
                [.. columns.Map(column => column == corrupt ? texts.Build() : fields[read.IndexOf(column)])]);
            batch = bad.Mode == ParseMode.DropMalformed
                ? batch.Select(Selection.Of(CollectionsMarshal.AsSpan(good), arena), arena)
                : batch;
            if (batch.RowCount > 0)
            {
                yield return batch;
            }
        }
    }
}
