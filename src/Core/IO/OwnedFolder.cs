namespace Frames.Core.IO;

/// <summary>
/// A temporary folder that is removed even if its process is killed. The owner holds a lock on a file beside it, so a
/// folder whose lock is free has been abandoned, and whoever comes next may remove it.
/// </summary>
internal sealed class OwnedFolder : IDisposable
{
    private const string LockSuffix = ".lock";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    [NonSerialized]
    private readonly FileStream _ownership;

    public OwnedFolder(string parent, string prefix)
    {
        // The lock comes first, so that no other process sees the folder without it.
        Directory.CreateDirectory(parent);
        Path = System.IO.Path.Combine(parent, prefix + Guid.NewGuid().ToString("N"));
        _ownership = new FileStream(Path + LockSuffix, FileMode.CreateNew, FileAccess.Write, FileShare.None);
        _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(Path) : Directory.CreateDirectory(Path, OwnerOnly);
    }

    public string Path { get; }

    public static void RemoveAbandoned(string parent, string prefix)
    {
        if (Directory.Exists(parent))
        {
            var options = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
            Array.ForEach(Directory.GetDirectories(parent, prefix + "*", options), RemoveIfAbandoned);

            // A lock with no folder is a dead owner's, unless it is so new that it may not have been taken yet.
            foreach (var file in Directory.GetFiles(parent, $"{prefix}*{LockSuffix}", options)
                .Where(file => File.GetLastWriteTimeUtc(file) < DateTime.UtcNow.AddMinutes(-1)))
            {
                RemoveIfAbandoned(file[..^LockSuffix.Length]);
            }
        }
    }

    public void Dispose()
    {
        _ownership.Dispose();
        RemoveIfAbandoned(Path);
    }

    private static void RemoveIfAbandoned(string folder)
    {
        try
        {
            using (new FileStream(folder + LockSuffix, FileMode.Open, FileAccess.Write, FileShare.None))
            {
                if (Directory.Exists(folder))
                {
                    Directory.Delete(folder, recursive: true);
                }
            }

            File.Delete(folder + LockSuffix);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The owner is alive, or another process is removing the folder.
        }
    }
}
