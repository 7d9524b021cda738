namespace Frames.Core.Files;

/// <summary>The folders of an output whose files a write replaces.</summary>
/// <param name="covers">
/// Given the names of the folders from the output down to one in it, says whether all that lies in there is replaced,
/// or nothing, or (by null) that it depends on the folders below.
/// </param>
internal sealed class FolderScope(Func<IReadOnlyList<string>, bool?> covers)
{
    public static FolderScope Nothing { get; } = new(_ => false);

    public static FolderScope Everything { get; } = new(_ => true);

    /// <summary>Whether it holds a file, given by its path in the output.</summary>
    public bool Contains(string name)
    {
        var parts = name.Split('/');
        return Enumerable.Range(0, parts.Length).Select(depth => covers(parts[..depth]))
            .FirstOrDefault(answer => answer is not null) ?? false;
    }

    /// <summary>Its files, with the hidden ones but without what a write has staged.</summary>
    public List<FileEntry> FilesIn(FileStore store, string output)
    {
        List<FileEntry> files = [];
        Collect(output, [], covers([]));
        return files;

        void Collect(string folder, string[] folders, bool? isCovered)
        {
            FileListing.RequireShallow(folders);
            foreach (var child in isCovered is false ? [] : store.List(folder).ToList())
            {
                if (PendingOutput.IsStaging(child.Name))
                {
                    continue;
                }

                if (child.IsFolder)
                {
                    string[] inner = [.. folders, LocalOutput.NameBeforeDisplacement(child) ?? child.Name];
                    Collect(child.Path, inner, isCovered ?? covers(inner));
                }
                else if (isCovered is true)
                {
                    files.Add(child);
                }
            }
        }
    }
}
