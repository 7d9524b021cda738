namespace Frames.Cluster;

/// <summary>Keeps the names that come from another process within their folder.</summary>
internal static class SafePaths
{
    /// <summary>The full path of a relative name, which must lead to a place strictly inside the folder.</summary>
    public static string Inside(string folder, string name)
    {
        var root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + Path.DirectorySeparatorChar;
        var path = name.Contains('\0') ? "" : Path.GetFullPath(name, root);
        return path.Length > root.Length && path.StartsWith(root, StringComparison.Ordinal)
            ? path
            : throw new FramesException("INVALID_PATH", $"The name '{name}' leads outside its application's folder.");
    }
}
