using System.Runtime.CompilerServices;

namespace Frames.Columnar.Kernels;

/// <summary>How the code that runs for each row is compiled.</summary>
internal static class Hot
{
    /// <summary>
    /// A loop over rows is optimized for this processor at once, so that a first query is not a slow one.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization;

    /// <summary>The body of such a loop.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
