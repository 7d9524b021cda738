using System.Globalization;
using System.Text;
using Frames.Core.Shuffle;

namespace Frames.Core;

/// <summary>
/// Keeps an RDD's partitions so that they are not computed again, and shows the lineage that remains.
/// </summary>
public static class Persistence
{
    /// <summary>Persists the RDD at <see cref="StorageLevel.MemoryOnly"/>.</summary>
    public static Rdd<T> Cache<T>(this Rdd<T> rdd) => rdd.Persist(StorageLevel.MemoryOnly);

    /// <summary>
    /// Keeps each partition once it has been computed, until <see cref="Unpersist"/> or until the RDD is no longer
    /// reachable. Returns the same RDD.
    /// </summary>
    public static Rdd<T> Persist<T>(this Rdd<T> rdd, StorageLevel? level = null)
    {
        level ??= StorageLevel.MemoryOnly;
        if (rdd.StorageLevel != StorageLevel.None && rdd.StorageLevel != level)
        {
            throw new FramesException(
                "CANNOT_CHANGE_STORAGE_LEVEL", $"{rdd.Name} is persisted at another level. Unpersist it first.");
        }

        rdd.CachedBlocks ??= rdd.Context.RegisterStored(rdd.Id);
        rdd.StorageLevel = level;
        return rdd;
    }

    /// <summary>Frees the kept partitions, and keeps no more. Returns the same RDD.</summary>
    public static Rdd<T> Unpersist<T>(this Rdd<T> rdd)
    {
        rdd.StorageLevel = StorageLevel.None;
        rdd.CachedBlocks?.Dispose();
        rdd.CachedBlocks = null;
        return rdd;
    }

    /// <summary>
    /// Has the next action that needs this RDD first save it under the context's checkpoint folder, and cut its
    /// lineage. The files outlive the application, and <see cref="RddSources.ObjectFile"/> reads them. Returns the same
    /// RDD.
    /// </summary>
    public static Rdd<T> Checkpoint<T>(this Rdd<T> rdd)
    {
        var folder = rdd.Context.CheckpointDir
            ?? throw new FramesException("CHECKPOINT_DIRECTORY_NOT_SET", "Call SetCheckpointDir before Checkpoint.");
        rdd.CheckpointTarget ??= $"{folder}/rdd-{rdd.Id}-{Guid.NewGuid():N}";
        return rdd;
    }

    /// <summary>
    /// The lineage, with a line for each RDD. Each stage is indented, and starts with its partition count.
    /// </summary>
    public static string ToDebugString(this Rdd rdd)
    {
        var text = new StringBuilder();
        HashSet<int> shown = [];
        Stack<(Rdd Rdd, int Depth, bool StartsStage)> pending = new([(rdd, 0, true)]);
        while (pending.TryPop(out var line))
        {
            var isNew = shown.Add(line.Rdd.Id);
            text.Append(' ', 4 * line.Depth)
                .Append(line.StartsStage ? $"({line.Rdd.PartitionCount}) " : " |  ")
                .Append(CultureInfo.InvariantCulture, $"{line.Rdd.Name} [{line.Rdd.Id}]")
                .Append(line.Rdd.StorageLevel == StorageLevel.None ? "" : " persisted")
                .Append(line.Rdd.IsCheckpointed ? " checkpointed" : "")
                .Append(isNew ? "\n" : " (see above)\n");
            foreach (var dependency in isNew ? line.Rdd.Dependencies.Reverse() : [])
            {
                var isShuffle = dependency is ShuffleDependency;
                pending.Push((dependency.Parent, line.Depth + (isShuffle ? 1 : 0), isShuffle));
            }
        }

        return text.ToString().TrimEnd('\n');
    }
}
