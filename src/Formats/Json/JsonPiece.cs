using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>Reads a range of a JSON file as rows.</summary>
internal sealed class JsonPiece(JsonRange range, StructType schema, ValueStyle style, BadRecords bad) : FilePiece
{
    /// <summary>
    /// Bounds a batch of a very wide table, in which even a short record fills many slots with nulls.
    /// </summary>
    private const int MaxSlots = 1 << 18;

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
            new JsonRows(type, style, range.Forms, schema.Fields.Any(field => field.Name == JsonReader.ValueColumn));
        var places = read.Index().ToDictionary(column => column.Item, column => column.Index);
        using var arena = task.Own(new Arena());
        using var records = task.Own(range.Open());
        List<int> good = [];
        for (var hasMore = false; hasMore || records.NextBlock(); arena.Reset(), good.Clear())
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            var (rows, texts) = (new VectorBuilder(type, arena), new VectorBuilder(DataTypes.String, arena));
            hasMore = Fill(records, converter, rows, readsAll ? texts : null, good);
            var fields = rows.Build().Children;
            var batch = new Batch(
                rows.Length,
                [.. columns.Map(column => column == corrupt ? texts.Build() : fields[places[column]])]);
            batch = bad.Mode == ParseMode.DropMalformed
                ? batch.Select(Selection.Of(CollectionsMarshal.AsSpan(good), arena), arena)
                : batch;
            if (batch.RowCount > 0)
            {
                yield return batch;
            }
        }
    }

    /// <summary>Appends records until the block ends, or else gives true when the batch is full.</summary>
    [MethodImpl(Hot.Loop)]
    private bool Fill(JsonRecords records, JsonRows converter, VectorBuilder rows, VectorBuilder? texts, List<int> good)
    {
        for (converter.Slots = 0; rows.Length < Batch.TargetRows && converter.Slots < MaxSlots;)
        {
            if (!records.Next())
            {
                return false;
            }

            if (converter.AppendRecord(rows, records) is not { } problem)
            {
                good.Add(rows.Length - 1);
                texts?.AppendNull();
            }
            else if (bad.Mode == ParseMode.FailFast)
            {
                throw new MalformedTextException(records.Offset, $"{problem} {BadRecords.Advice}");
            }
            else
            {
                texts?.AppendBytes(records.Text);
            }
        }

        return true;
    }
}
