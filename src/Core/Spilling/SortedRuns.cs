using Frames.Core.IO;
using Frames.Core.Serialization;

namespace Frames.Core.Spilling;

/// <summary>Sorted runs on disk, and their merge. Of equal items, the one from the earlier run comes first.</summary>
internal sealed class SortedRuns<T>(IComparer<T> order, TaskContext task)
{
    // Each open run holds a buffer and a file handle, so this many runs of one size are merged into a longer one.
    private const int MaxFanIn = 48;

    private readonly List<(SpillFile File, int Level)> _runs = [];

    public bool IsEmpty => _runs.Count == 0;

    public void Add(IEnumerable<T> sorted)
    {
        _runs.Add((Write(sorted), 0));
        while (_runs.Count >= MaxFanIn && _runs[^MaxFanIn].Level is var level && level == _runs[^1].Level)
        {
            var merged = Write(Merge([.. _runs[^MaxFanIn..].Select(run => Read(run.File))]));
            _runs.RemoveRange(_runs.Count - MaxFanIn, MaxFanIn);
            _runs.Add((merged, level + 1));
        }
    }

    /// <summary>All runs, and a last one that is still in memory, in order. It can be read once.</summary>
    public IEnumerable<T> MergeWith(IEnumerable<T> last) =>
        IsEmpty ? last : Merge([.. _runs.Select(run => Read(run.File)), last]);

    private SpillFile Write(IEnumerable<T> items)
    {
        var file = task.CreateSpillFile();
        using var stream = file.OpenWrite();
        Serializer<T>.Default.WriteAll(items, stream);
        return file;
    }

    private IEnumerable<T> Read(SpillFile file)
    {
        using (file)
        {
            foreach (var item in Serializer<T>.Default.ReadAll(file.OpenRead, task))
            {
                yield return item;
            }
        }
    }

    private IEnumerable<T> Merge(IEnumerable<T>[] runs)
    {
        var cursors = Array.ConvertAll(runs, run => run.GetEnumerator());
        var heads = new PriorityQueue<int, (T Item, int Run)>(Comparer<(T Item, int Run)>.Create(
            (x, y) => order.Compare(x.Item, y.Item) is not 0 and var result ? result : x.Run - y.Run));
        for (var run = 0; run < runs.Length; run++)
        {
            if (cursors[run].MoveNext())
            {
                heads.Enqueue(run, (cursors[run].Current, run));
            }
        }

        while (heads.TryPeek(out var run, out var head))
        {
            yield return head.Item;
            if (cursors[run].MoveNext())
            {
                heads.DequeueEnqueue(run, (cursors[run].Current, run));
            }
            else
            {
                heads.Dequeue();
            }
        }
    }
}
