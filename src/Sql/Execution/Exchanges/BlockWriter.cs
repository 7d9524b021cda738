using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>Copies a stream of batches into blocks, one partition in each.</summary>
internal static class BlockWriter
{
    /// <summary>Below this, giving up half-filled blocks would cost more than it frees.</summary>
    private const int LeastBuffer = 1 << 20;

    /// <summary>The caller takes over each block.</summary>
    public static IEnumerable<(int Partition, Block Block)> Write(
        OperatorTask task, IEnumerable<Batch> batches, Seq<DataType> types, Distribution distribution)
    {
        var router = distribution.CreateRouter(task);
        var open = new BatchBuilder?[distribution.Count];
        var capacities = new int[distribution.Count];
        using var memory = task.Reserve();
        try
        {
            foreach (var batch in task.Each(batches))
            {
                var parts = open.Length == 1 ? null : distribution.Split(router(batch, task.Scratch), task.Scratch);
                var held = 0L;
                for (var partition = 0; partition < open.Length; partition++)
                {
                    var rows = parts?[partition].Count ?? batch.RowCount;
                    if (rows > 0 && open[partition] is { } full
                        && (full.RowCount + rows > Block.TargetRows || full.Bytes > Block.TargetBytes))
                    {
                        // The next block will fill up as far as this one, so it need not grow step by step.
                        capacities[partition] = full.RowCount > Block.TargetRows / 2 ? Block.TargetRows : full.RowCount;
                        yield return Close(partition);
                    }

                    if (rows > 0)
                    {
                        Append(
                            open[partition] ??= new(types, Math.Max(rows, capacities[partition])),
                            batch,
                            parts?[partition]);
                    }

                    held += open[partition]?.Bytes ?? 0;
                }

                if (!memory.TryResize(held) && held > LeastBuffer)
                {
                    memory.Resize(0);
                    Array.Clear(capacities);
                    foreach (var block in CloseAll())
                    {
                        yield return block;
                    }
                }
            }

            memory.Resize(0);
            foreach (var block in CloseAll())
            {
                yield return block;
            }
        }
        finally
        {
            Array.ForEach(open, builder => builder?.Dispose());
        }

        (int, Block) Close(int partition)
        {
            var block = new Block(open[partition]!);
            open[partition] = null;
            return (partition, block);
        }

        IEnumerable<(int, Block)> CloseAll() =>
            Enumerable.Range(0, open.Length).Where(i => open[i] is not null).Select(Close);
    }

    private static void Append(BatchBuilder builder, Batch batch, Selection? rows)
    {
        if (rows is { } some)
        {
            builder.Append(batch, some);
        }
        else
        {
            builder.Append(batch);
        }
    }
}
