using Frames.Core.IO;

namespace Frames.Core.Files;

/// <summary>
/// The lock under which a local file or folder is changed. It is the file <c>.NAME.lock</c> beside it, so that it
/// covers the folder's own rename, and it exists only while it is held. A partition has the lock of its table.
/// </summary>
internal static class FolderLock
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static IDisposable Take(string path, TimeSpan patience, CancellationToken cancellation = default)
    {
        foreach (var table in TablesAround(path).Reverse())
        {
            if (TryTakeOwn(table, patience, cancellation) is { } held)
            {
                return held;
            }
        }

        return TakeOwn(path, patience, cancellation);
    }

    /// <summary>The lock, or null where this process may not make it, and so could not write either.</summary>
    public static IDisposable? TakeIfWritable(string path, TimeSpan patience) => TablesAround(path).Reverse()
        .Append(path).Select(table => TryTakeOwn(table, patience, default)).FirstOrDefault(held => held is not null);

    /// <summary>What is equal for the paths that have one lock.</summary>
    public static string KeyOf(string path) => LocalFileStore.Resolve(TablesAround(path).LastOrDefault(path));

    /// <summary>The folders of which a path is a partition, from the nearest outwards.</summary>
    public static IEnumerable<string> TablesAround(string path)
    {
        while (Path.GetFileName(path).Contains('=') && Path.GetDirectoryName(path) is { } parent
            && Path.GetFileName(parent).Length > 0)
        {
            yield return path = parent;
        }
    }

    private static FileStream? TryTakeOwn(string path, TimeSpan patience, CancellationToken cancellation)
    {
        try
        {
            return TakeOwn(path, patience, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException
            && !FileLock.IsHeld(error.InnerException))
        {
            return null;
        }
    }

    private static FileStream TakeOwn(string path, TimeSpan patience, CancellationToken cancellation)
    {
        var own = LocalFileStore.Resolve(path);
        var file = Path.Join(Path.GetDirectoryName(own) ?? own, $".{Path.GetFileName(own)}.lock");
        return FileLock.Take(file, patience, FileOptions.DeleteOnClose, cancellation);
    }
}
