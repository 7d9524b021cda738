using Frames.Core.Events;
using Frames.Core.Shuffle;

namespace Frames.Core.Scheduling;

/// <summary>Walks of the lineage graph. They use no recursion, because iterative programs build deep graphs.</summary>
internal static class Lineage
{
    /// <summary>The shuffles that the stage which ends in an RDD reads.</summary>
    public static List<ShuffleDependency> InputShuffles(Rdd rdd)
    {
        List<ShuffleDependency> shuffles = [];
        HashSet<int> seen = [];
        Stack<Rdd> pending = new();
        pending.Push(rdd);
        while (pending.TryPop(out var current))
        {
            foreach (var dependency in current.Dependencies)
            {
                if (dependency is ShuffleDependency shuffle)
                {
                    shuffles.Add(shuffle);
                }
                else if (seen.Add(dependency.Parent.Id))
                {
                    pending.Push(dependency.Parent);
                }
            }
        }

        return shuffles;
    }

    /// <summary>An RDD and all that it is computed from, each once, nearer ones first.</summary>
    public static IEnumerable<Rdd> Ancestry(Rdd rdd)
    {
        HashSet<int> seen = [];
        Queue<Rdd> pending = new([rdd]);
        while (pending.TryDequeue(out var current))
        {
            yield return current;
            foreach (var dependency in current.Dependencies.Where(dependency => seen.Add(dependency.Parent.Id)))
            {
                pending.Enqueue(dependency.Parent);
            }
        }
    }

    /// <summary>The preference of the nearest RDD in the stage that has one for this partition.</summary>
    public static IReadOnlyList<string> PreferredLocations(Rdd rdd, int partition, ISchedulerBackend backend)
    {
        HashSet<(int Rdd, int Partition)> seen = [];
        Queue<(Rdd Rdd, int Partition)> pending = new([(rdd, partition)]);
        while (pending.TryDequeue(out var current))
        {
            var cached = backend.CacheLocations(current.Rdd.Id, current.Partition);
            if ((cached.Count > 0
                ? cached
                : current.Rdd.PreferredLocations(current.Partition)) is { Count: > 0 } locations)
            {
                return locations;
            }

            foreach (var narrow in current.Rdd.Dependencies.OfType<NarrowDependency>())
            {
                foreach (var parent in narrow.ParentsOf(current.Partition).Where(p => seen.Add((narrow.Parent.Id, p))))
                {
                    pending.Enqueue((narrow.Parent, parent));
                }
            }
        }

        return [];
    }

    /// <summary>The last RDDs of a stage as plain data, with those that it reads through a shuffle.</summary>
    public static List<GraphNode> Describe(Rdd last)
    {
        const int MostNodes = 100;
        Dictionary<int, GraphNode> nodes = [];
        Queue<(Rdd Rdd, bool IsShuffled)> pending = new([(last, false)]);
        while (nodes.Count < MostNodes && pending.TryDequeue(out var next))
        {
            var (rdd, inputs) = (next.Rdd, next.IsShuffled ? [] : next.Rdd.Dependencies);
            var details = rdd.StorageLevel == StorageLevel.None ? "" : $"cached {Describe(rdd.StorageLevel)}";
            var node = new GraphNode(rdd.Id, rdd.Name, details, [.. inputs.Select(input => input.Parent.Id)])
            {
                Partitions = rdd.PartitionCount,
                IsShuffled = next.IsShuffled,
            };
            if (nodes.TryAdd(rdd.Id, node))
            {
                inputs.ToList().ForEach(input => pending.Enqueue((input.Parent, input is ShuffleDependency)));
            }
        }

        return [.. nodes.Values];
    }

    private static string Describe(StorageLevel level) =>
        !level.UseDisk ? "in memory" : level.UseMemory ? "in memory and on disk" : "on disk";
}
