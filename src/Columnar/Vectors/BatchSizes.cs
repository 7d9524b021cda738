using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Columnar.Vectors;

/// <summary>
/// Bounds batches by their bytes. Strings and lists are views, so a batch that repeats a long one is small until it is
/// copied. Whatever copies all of a batch takes it through here first.
/// </summary>
internal static class BatchSizes
{
    /// <summary>The most that a copy of a batch takes, unless it has one row.</summary>
    public const int MostBytes = 4 << 20;

    public const long MostRowBytes = 1L << 30;

    /// <summary>The same rows, with each batch that is too large cut up.</summary>
    public static IEnumerable<Batch> Bounded(this IEnumerable<Batch> batches) => batches.SelectMany(Bounded);

    /// <inheritdoc cref="Bounded(IEnumerable{Batch})"/>
    public static IEnumerable<Batch> Bounded(this Batch batch) =>
        Fits(batch, 0, batch.RowCount) ? [batch] : Slices(batch);

    /// <summary>What a copy of some rows takes. Once that is past a limit, it stops counting.</summary>
    public static long BytesOf(ColumnVector vector, int start, int count, long limit)
    {
        if (vector.IsConstant)
        {
            return long.CreateSaturating((Int128)count * BytesOf(vector.Storage, 0, 1, limit));
        }

        var (storage, bytes) = (vector.Storage, (long)count * vector.Physical.Width());
        switch (vector.Physical)
        {
            case PhysicalType.Bytes:
                return bytes + TextBytes(vector, start, count);
            case PhysicalType.Struct when vector.IsFlat:
                return BytesOf(storage.Children, start, count, limit);
            case PhysicalType.Struct or PhysicalType.List:
                // Lists mostly lie end to end, and are then measured as one.
                var run = default(ListView);
                for (var row = start; row < start + count && bytes <= limit; row++)
                {
                    var next = vector.Physical == PhysicalType.List
                        ? vector.Get<ListView>(row)
                        : new(vector.StorageRow(row), 1);
                    if (next.Offset != run.End && next.Length > 0)
                    {
                        bytes += BytesOf(storage.Children, run.Offset, run.Length, limit);
                        run = new(next.Offset, 0);
                    }

                    run = run with { Length = run.Length + next.Length };
                }

                return bytes + BytesOf(storage.Children, run.Offset, run.Length, limit);
            default:
                return bytes;
        }
    }

    private static long BytesOf(ColumnVector[] vectors, int start, int count, long limit)
    {
        var bytes = 0L;
        for (var i = 0; i < vectors.Length && count > 0 && bytes <= limit; i++)
        {
            bytes += BytesOf(vectors[i], start, count, limit);
        }

        return bytes;
    }

    /// <summary>The rows lie within the vector, and a view can be read also under a null.</summary>
    [MethodImpl(Hot.Loop)]
    private static unsafe long TextBytes(ColumnVector vector, int start, int count)
    {
        var views = (StringView*)vector.Storage.Data;
        var bytes = 0L;
        if (vector.IsFlat)
        {
            foreach (ref var view in new Span<StringView>(views + start, count))
            {
                bytes += view.Length;
            }
        }
        else
        {
            foreach (var index in vector.Indices.Span.Slice(start, count))
            {
                bytes += views[index].Length;
            }
        }

        return bytes;
    }

    private static bool Fits(Batch batch, int start, int count)
    {
        var limit = count == 1 ? MostRowBytes : MostBytes;
        var fits = BytesOf(batch.Columns(), start, count, limit) <= limit;
        return fits || count > 1 ? fits : throw RowTooLarge();
    }

    public static FramesException RowTooLarge() =>
        new("EXCEED_LIMIT_LENGTH", "The values of one row would take more than the limit of 1 GiB.");

    private static IEnumerable<Batch> Slices(Batch batch)
    {
        using var arena = new Arena();
        for (int start = 0, count = batch.RowCount / 2; start < batch.RowCount; start += count, count *= 2)
        {
            count = Math.Min(count, batch.RowCount - start);
            while (!Fits(batch, start, count))
            {
                count /= 2;
            }

            arena.Reset();
            yield return batch.Slice(start, count, arena);
        }
    }
}
