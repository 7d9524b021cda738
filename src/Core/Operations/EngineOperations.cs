using Frames.Core.Rdds;

namespace Frames.Core;

/// <summary>The building blocks from which the SQL engine and the public operations make their RDDs.</summary>
internal static class EngineOperations
{
    /// <summary>An RDD with no parents, whose partitions come from a function.</summary>
    public static Rdd<T> Generate<T>(
        this FramesContext context,
        int partitions,
        Func<int, TaskContext, IEnumerable<T>> compute,
        string name,
        Func<int, IReadOnlyList<string>>? locations = null) =>
        new GeneratedRdd<T>(context, partitions, compute, locations) { Name = name };

    /// <summary>Transforms each partition as a whole, with the task at hand.</summary>
    public static Rdd<TResult> MapTask<T, TResult>(
        this Rdd<T> rdd, Func<TaskContext, IEnumerable<T>, IEnumerable<TResult>> map, string? name = null) =>
        new MappedRdd<T, TResult>(rdd, (_, task, items) => map(task, items)) { Name = name ?? rdd.Name };

    /// <summary>The same items, from an RDD that also needs the output of a shuffle which its tasks open by hand.</summary>
    public static Rdd<T> DependingOn<T>(this Rdd<T> rdd, Dependency dependency) =>
        new MappedRdd<T, T>(rdd, (_, _, items) => items, dependency) { Name = rdd.Name };
}
