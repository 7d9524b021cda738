using Frames.Sql.Codecs;

namespace Frames.Sql.Translation;

/// <summary>
/// Cuts rows of a key and an item, which are sorted by the key, into groups that are read as they stream by.
/// </summary>
internal static class SortedGroups<TKey, T>
{
    public static IEnumerable<TResult> Apply<TResult>(
        IEnumerable<Batch> batches, Func<TKey, IEnumerable<T>, IEnumerable<TResult>> function)
    {
        using var rows = batches.SelectMany(Decode).GetEnumerator();
        var hasRow = rows.MoveNext();
        while (hasRow)
        {
            var (boxed, key, _) = rows.Current;
            var isStarted = false;
            foreach (var result in function(key, Items()))
            {
                yield return result;
            }

            while (IsInGroup())
            {
                hasRow = rows.MoveNext();
            }

            // Keys are compared as SQL values, since that is how they were sorted.
            bool IsInGroup() => hasRow && ValueComparer.Instance.Equals(rows.Current.Boxed, boxed);

            IEnumerable<T> Items()
            {
                isStarted = !isStarted
                    ? true
                    : throw new InvalidOperationException("A group can be read only once. Call ToList first.");
                for (; IsInGroup(); hasRow = rows.MoveNext())
                {
                    yield return rows.Current.Item;
                }
            }
        }
    }

    private static IEnumerable<(object? Boxed, TKey Key, T Item)> Decode(Batch batch)
    {
        var (keys, items) = (
            RowCodec<TKey>.Read(batch.Project([0]), isFlat: false),
            RowCodec<T>.Read(batch.Project([1]), isFlat: false));
        return [.. keys.Select((key, row) => (batch[0].GetValue(row), key, items[row]))];
    }
}
