namespace Frames.Core.Files.Remote;

/// <summary>Keeps a task's next reads of remote files under way, within a part of its memory.</summary>
internal static class ReadAhead
{
    private const long MostBytes = 64 << 20;
    private const long LeastBytes = 2 << 20;
    private const int MostItems = 32;

    /// <summary>
    /// Passes on items, each of which reads some ranges of a file. While one is current, the task finds those ranges
    /// on their way when it opens the file.
    /// </summary>
    public static IEnumerable<T> Over<T>(
        IReadOnlyList<T> items, Func<T, RemoteRead?> readOf, TaskContext task, EarlyReads? early)
    {
        var allowance = Math.Clamp(task.Memory.Budget / 16, LeastBytes, MostBytes);
        using var memory = task.Reserve("Remote reads");
        Queue<(RemoteFile? File, long Bytes)> started = [];
        task.OnCompletion(Abandon);
        for (var (current, next) = (0, 0); current < items.Count; current++)
        {
            while (next < items.Count && started.Count < MostItems && TryStart(items[next]))
            {
                next++;
            }

            task.Fetched = started.Peek().File;
            yield return items[current];
            Finish();
        }

        bool TryStart(T item)
        {
            if (readOf(item) is not (var key, { Store: ObjectStore store } file, var ranges))
            {
                started.Enqueue((null, 0));
                return true;
            }

            var bytes = Math.Min(allowance, ranges.Sum(range => range.Length));
            if (memory.Size + bytes > allowance || !memory.TryGrow(bytes))
            {
                if (started.Count > 0)
                {
                    return false;
                }

                memory.Grow(bytes = Math.Min(bytes, LeastBytes));
            }

            var open = early?.Take(key) ?? new RemoteFile(store, file);
            started.Enqueue((open, bytes));
            open.Expect(ranges, bytes);
            return true;
        }

        void Finish()
        {
            var (file, bytes) = started.Dequeue();
            task.Fetched = null;
            file?.Dispose();
            memory.Shrink(bytes);
        }

        void Abandon()
        {
            while (started.Count > 0)
            {
                Finish();
            }
        }
    }

    /// <summary>A file that the running task has started to fetch, once, or else null.</summary>
    public static RemoteFile? Take(FileEntry file)
    {
        if (TaskContext.Current is not { Fetched: { } open } task || open.Entry.Path != file.Path)
        {
            return null;
        }

        task.Fetched = null;
        return open;
    }
}
