using Frames.Columnar.Types;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>
/// Copies a stream of batches into blocks, one partition in each. A block is allocated once and never grows: each of a
/// partition's blocks is as large as all before it, up to the usual size, so little room is left unused.
/// </summary>
internal sealed class BlockWriter : IDisposable
{
    private const int LeastRows = 1024;

    /// <summary>Below this, giving up half-filled blocks would cost more than it frees.</summary>
    private const int LeastBuffer = 1 << 20;

    private readonly Seq<DataType> _types;
    private readonly OpenBlock[] _open;
    private readonly Queue<(int Partition, Block Block)> _closed = new();

    private BlockWriter(Seq<DataType> types, int partitions) => (_types, _open) = (types, new OpenBlock[partitions]);

    /// <summary>The caller takes over each block.</summary>
    public static IEnumerable<(int Partition, Block Block)> Write(
        OperatorTask task, IEnumerable<Batch> batches, Seq<DataType> types, Distribution distribution)
    {
        using var writer = task.Context.Own(new BlockWriter(types, distribution.Count));
        using var memory = task.Reserve();
        var router = distribution.CreateRouter(task);
        foreach (var batch in task.Each(batches.Bounded()))
        {
            if (distribution.Count == 1)
            {
                writer.RoomFor(0, batch.RowCount).Append(batch);
            }
            else
            {
                writer.Scatter(batch, distribution.Split(router(batch, task.Scratch), task.Scratch));
            }

            var held = writer._open.Sum(open => open.Rows?.Bytes ?? 0);
            if (!memory.TryResize(held) && held > LeastBuffer)
            {
                memory.Resize(0);
                writer.CloseAll();
            }

            while (writer._closed.TryDequeue(out var block))
            {
                yield return block;
            }
        }

        memory.Resize(0);
        writer.CloseAll();
        while (writer._closed.TryDequeue(out var block))
        {
            yield return block;
        }
    }

    public void Dispose()
    {
        CloseAll();
        while (_closed.TryDequeue(out var unclaimed))
        {
            unclaimed.Block.Dispose();
        }
    }

    private void Scatter(Batch batch, Selection[] parts)
    {
        for (var partition = 0; partition < parts.Length; partition++)
        {
            if (parts[partition].Count > 0)
            {
                RoomFor(partition, parts[partition].Count).Append(batch, parts[partition]);
            }
        }
    }

    private BatchBuilder RoomFor(int partition, int rows)
    {
        ref var open = ref _open[partition];
        if (open.Rows is { } full && (full.RowCount + rows > open.Capacity || full.Bytes > Block.TargetBytes))
        {
            Close(partition);
        }

        if (open.Rows is null)
        {
            open.Capacity = Math.Max(rows, (int)Math.Clamp(open.Written, LeastRows, Block.TargetRows));
            open.Rows = new(_types, open.Capacity);
        }

        open.Written += rows;
        return open.Rows;
    }

    private void Close(int partition)
    {
        if (_open[partition].Rows is { } rows)
        {
            _closed.Enqueue((partition, new(rows)));
            _open[partition].Rows = null;
        }
    }

    private void CloseAll()
    {
        for (var partition = 0; partition < _open.Length; partition++)
        {
            Close(partition);
            _open[partition].Written = 0;
        }
    }

    private record struct OpenBlock(BatchBuilder? Rows, int Capacity, long Written);
}
