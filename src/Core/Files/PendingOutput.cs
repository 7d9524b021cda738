namespace Frames.Core.Files;

/// <summary>What a write does with what is at its path already.</summary>
internal enum OutputMode
{
    /// <summary>Fails if anything is there.</summary>
    Create,

    /// <summary>Adds files to a folder.</summary>
    Append,

    Overwrite,

    /// <summary>Replaces the files of the folders that get new ones, and keeps all others.</summary>
    OverwriteFolders,
}

/// <summary>
/// A file that one attempt of a task wrote. An empty name makes it the output itself, not a file in it.
/// </summary>
internal sealed record OutputFile(long Attempt, string Name);

/// <summary>
/// Output that no reader sees before <see cref="Commit"/>. Each attempt of a task writes files of its own, and only
/// those of the attempts that won are committed. Disposing of it removes everything else.
/// </summary>
internal abstract class PendingOutput(string path) : IDisposable
{
    // It starts with the time, so that files which are appended later are also listed, and read, later.
    public string Id { get; } = Guid.CreateVersion7().ToString("N");

    protected string Target => path;

    /// <summary>
    /// Names a task's file. The stem is relative to the output, and may have folders, separated by slashes. The name
    /// gets this write's id where other files could have the same one.
    /// </summary>
    public virtual OutputFile NameFile(long attempt, string stem, string extension) =>
        new(attempt, $"{stem}-{Id}-{attempt}{extension}");

    public abstract Stream Create(OutputFile file);

    public abstract void Commit(IReadOnlyList<OutputFile> files);

    public abstract void Dispose();

    /// <summary>The folders of some files, relative to the output.</summary>
    protected static HashSet<string> FoldersOf(IEnumerable<OutputFile> files) =>
        [.. files.Select(file => FolderOf(file.Name))];

    protected static string FolderOf(string name) => name[..(name.LastIndexOf('/') + 1)];

    /// <summary>Runs a write from start to commit, and explains its I/O errors.</summary>
    public static void Run(
        string path, OutputMode mode, FramesConf conf, Func<PendingOutput, IEnumerable<OutputFile>> write)
    {
        var store = FileStore.For(path, conf);
        var target = store.Normalize(path);
        try
        {
            if (mode == OutputMode.Create && store.Find(target) is not null)
            {
                throw new FramesException(
                    "PATH_ALREADY_EXISTS", $"{target} exists already. Delete it, or overwrite it.");
            }

            using var output = store.BeginOutput(target, mode);
            output.Commit([.. write(output)]);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new FramesException("TASK_WRITE_FAILED", $"Cannot write to {target}. {cause.Message}", cause);
        }
    }
}
