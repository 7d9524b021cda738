using Frames.Core.Rdds;

namespace Frames.Core;

/// <summary>Operations that treat RDDs as sets or bags.</summary>
public static class SetOperations
{
    /// <summary>All items of all the RDDs, duplicates included.</summary>
    public static Rdd<T> Union<T>(this FramesContext context, params IEnumerable<Rdd<T>> rdds) =>
        new UnionRdd<T>(context, [.. rdds]);
}
