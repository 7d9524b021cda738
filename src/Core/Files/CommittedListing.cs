namespace Frames.Core.Files;

/// <summary>
/// Finds one committed state of a path without writing anything. A pass over many folders is no snapshot: a commit may
/// begin behind it. But a commit's markers are in place before it touches a file, and no name is used twice. So the
/// next pass either meets those markers or finds the commit complete, and two passes that agree show a committed state.
/// </summary>
internal static class CommittedListing
{
    private const int PassesBeforeLocking = 3;
    private const int MostPasses = 30;

    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(2);

    /// <param name="store">The path's store.</param>
    /// <param name="path">A path or a glob.</param>
    /// <param name="pass">Lists it once, and gives null if nothing is there.</param>
    public static List<ListedFile>? Of(FileStore store, string path, Func<List<ListedFile>?> pass)
    {
        IDisposable? turn = null;
        try
        {
            var (last, hasLast) = (default(List<ListedFile>), false);
            for (var count = 0; count < MostPasses; count++)
            {
                // Writers that commit faster than the folder can be listed are made to wait.
                turn ??= count >= PassesBeforeLocking && store is LocalFileStore ? TryLock(path) : null;
                try
                {
                    var files = pass();
                    if (files is [var only] && only.File.Path == path)
                    {
                        return files;
                    }

                    if (hasLast && Agree(last, files))
                    {
                        return last;
                    }

                    (last, hasLast) = (files, true);
                }
                catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException
                    && count < (store is LocalFileStore ? MostPasses - 1 : PassesBeforeLocking))
                {
                    // A commit has removed a folder or a marker that the pass had just found.
                    hasLast = false;
                }
            }
        }
        finally
        {
            turn?.Dispose();
        }

        throw new FramesException(
            ReadSet.ConflictClass, $"Other writes changed {path} each time that it was listed. Try again.");
    }

    /// <summary>Other programs make no commits, so the files that they add meanwhile do not count.</summary>
    private static bool Agree(List<ListedFile>? first, List<ListedFile>? second)
    {
        if (first is null || second is null)
        {
            return first == second;
        }

        var missing = first.Select(listed => listed.File.Path).ToHashSet();
        return second.TrueForAll(listed => missing.Remove(listed.File.Path)
            || (first.Count > 0 && CommitMarkers.IdIn(listed.File.Name) is null)) && missing.Count == 0;
    }

    private static IDisposable? TryLock(string path)
    {
        try
        {
            return FolderLock.TakeIfWritable(FileListing.RootOf(path), LockPatience);
        }
        catch (IOException)
        {
            // While one writer holds the lock that long, passes agree without it.
            return null;
        }
    }
}
