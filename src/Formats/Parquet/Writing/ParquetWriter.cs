using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Writing;

/// <summary>
/// Gathers a row group in memory, and then writes it column by column. The page indexes go before the footer.
/// </summary>
internal sealed class ParquetWriter : FileWriter
{
    public const int DefaultGroupRows = 30 * Batch.TargetRows;

    private const long MaxGroupBytes = 128 << 20;

    private readonly FileLayout _layout;
    private readonly PageSink _sink;
    private readonly int _groupRows;
    private readonly List<(int Rows, WrittenChunk[] Chunks)> _groups = [];
    private BatchBuilder? _rows;

    public ParquetWriter(Stream stream, FileLayout layout, PageCodec codec, int groupRows)
    {
        (_layout, _groupRows) = (layout, groupRows);
        _sink = new PageSink(stream, codec);
        _sink.Write(Footer.Magic);
    }

    public override long BufferedBytes => _rows?.Bytes ?? 0;

    public override void Write(Batch batch)
    {
        for (int start = 0, count; start < batch.RowCount; start += count)
        {
            // After one full group, the next is likely to fill too, and is given its room at once.
            _rows ??= new BatchBuilder(_layout.Schema.ChildTypes, _groups is [.., var last] ? last.Rows : 0);
            count = Math.Min(batch.RowCount - start, _groupRows - _rows.RowCount);
            _rows.Append(batch, start, count);
            if (_rows.RowCount == _groupRows || _rows.Bytes >= MaxGroupBytes)
            {
                Flush();
            }
        }
    }

    public override void Flush()
    {
        if (_rows?.Build() is not { } rows)
        {
            return;
        }

        using var arena = new Arena();
        List<WrittenChunk> chunks = [];
        for (var column = 0; column < rows.ColumnCount; column++)
        {
            foreach (var leaf in Shredding.Leaves(_layout.Root.Children[column], rows[column], arena))
            {
                chunks.Add(new ChunkWriter(leaf, _sink, arena).Write(_layout.PathOf(leaf.Node.Chunk)));
            }

            arena.Reset();
        }

        _groups.Add((rows.RowCount, [.. chunks]));
        _rows.Dispose();
        _rows = null;
    }

    public override void Finish()
    {
        Flush();
        foreach (var chunk in _groups.SelectMany(group => group.Chunks).Where(chunk => chunk.ColumnIndex is not null))
        {
            chunk.Entry[ChunkField.ColumnIndex] = _sink.Position;
            chunk.Entry[ChunkField.ColumnIndexLength] = _sink.Write(chunk.ColumnIndex!);
            chunk.Entry[ChunkField.OffsetIndex] = _sink.Position;
            chunk.Entry[ChunkField.OffsetIndexLength] = _sink.Write(chunk.OffsetIndex);
        }

        var length = _sink.Write(new ThriftStruct
        {
            [FileField.Version] = 1,
            [FileField.Schema] = _layout.Elements,
            [FileField.RowCount] = _groups.Sum(group => (long)group.Rows),
            [FileField.RowGroups] = _groups.Select(object (group) => new ThriftStruct
            {
                [GroupField.Chunks] = Array.ConvertAll(group.Chunks, object (chunk) => chunk.Entry),
                [GroupField.UncompressedSize] = group.Chunks.Sum(chunk => chunk.UncompressedBytes),
                [GroupField.RowCount] = (long)group.Rows,
            }).ToArray(),
            [FileField.KeyValues] = _layout.KeyValues,
            [FileField.CreatedBy] =
                Conventions.FramesWriter + typeof(ParquetWriter).Assembly.GetName().Version!.ToString(3),

            // Each column's bounds are in the order of its type.
            [FileField.ColumnOrders] =
                Enumerable.Repeat<object>(new ThriftStruct { [1] = new ThriftStruct() }, _layout.LeafCount).ToArray(),
        });
        _sink.Write([.. BitConverter.GetBytes(length), .. Footer.Magic]);
    }

    public override void Dispose()
    {
        _rows?.Dispose();
        _sink.Dispose();
        base.Dispose();
    }
}
