using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Analysis;

/// <summary>Gives errors their place in the query.</summary>
internal static class ErrorPlaces
{
    /// <summary>The error, pointing at a node unless it already points at something within that.</summary>
    public static FramesException At<T>(this FramesException error, TreeNode<T> node)
        where T : TreeNode<T>
    {
        error.Position ??= node.Position;
        return error;
    }
}
