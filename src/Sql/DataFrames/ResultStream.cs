using System.Runtime.CompilerServices;

namespace Frames.Sql;

/// <summary>Gives a query's rows to the caller as they are asked for, in bounded memory.</summary>
internal static class ResultStream
{
    /// <summary>
    /// The items that a function makes of each batch. The query starts with the first that is asked for.
    /// </summary>
    public static IEnumerable<T> Read<T>(DataFrame frame, Func<Batch, T[]> convert, CancellationToken cancellation) =>
        Chunks(frame, convert, cancellation).SelectMany(chunk => chunk);

    public static async IAsyncEnumerable<T> ReadAsync<T>(
        DataFrame frame, Func<Batch, T[]> convert, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var chunks = Chunks(frame, convert, cancellation).GetEnumerator();
        while (await DeepStack.RunAsync(chunks.MoveNext).ConfigureAwait(false))
        {
            foreach (var item in chunks.Current)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return item;
            }
        }
    }

    public static IEnumerable<T[]> Chunks<T>(DataFrame frame, Func<Batch, T[]> convert, CancellationToken cancellation)
    {
        using var query = frame.Execute(execution => execution.Open(cancellation), cancellation);
        foreach (var page in query.Pages())
        {
            foreach (var batch in page.Batches)
            {
                yield return convert(batch);
            }
        }
    }
}
