namespace Frames.Core;

/// <summary>
/// Finds the files and archives that were given to <c>frames submit</c>, on the driver and in tasks alike.
/// </summary>
public static class FramesFiles
{
    /// <summary>The variable that names the folder which holds them in this process.</summary>
    internal const string FolderVariable = "FRAMES_FILES";

    /// <summary>The full path of a file, or of the folder into which an archive was unpacked.</summary>
    /// <param name="name">The file's name, or the alias that followed its <c>#</c>.</param>
    public static string Get(string name) =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } folder
            && Path.Exists(Path.Combine(folder, name))
            ? Path.Combine(folder, name)
            : throw new FramesException(
                "PATH_NOT_FOUND", $"No file named '{name}' was given with --files or --archives.");
}
