using System.Text;
using System.Text.RegularExpressions;

namespace Frames.Core.Files;

/// <summary>A data file, and the names of the folders between the path that was given and the file.</summary>
internal sealed record ListedFile(FileEntry File, IReadOnlyList<string> Folders);

/// <summary>
/// Expands paths, folders and globs to data files, in name order. Inside a folder it skips, as Spark does, the names
/// that start with a dot or an underscore, and also the files of a write that has not been committed.
/// </summary>
internal static class FileListing
{
    private const int MaxDepth = 64;

    public static List<ListedFile> Expand(IEnumerable<string> paths, FramesConf conf)
    {
        List<ListedFile> files = [];
        foreach (var given in paths)
        {
            var store = FileStore.For(given, conf);
            var path = store.Normalize(given);
            try
            {
                // A name that exists is never a pattern, so "sales [2024].csv" needs no escaping.
                var roots = store.Find(path) is { } entry ? [entry] : Match(store, path);
                if (roots.Count == 0)
                {
                    throw new FramesException("PATH_NOT_FOUND", $"There is no file or folder at {path}.");
                }

                roots.ForEach(root => Collect(root, [], CommitMarkers.None, files));
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                throw new FramesException(
                    "FAILED_READ_FILE.CANNOT_LIST", $"Cannot list {path}. {cause.Message}", cause);
            }
        }

        return files;
    }

    /// <summary>
    /// A regular expression for a glob with <c>*</c>, <c>?</c>, <c>[a-z]</c>, <c>[!a-z]</c> and <c>{a,b}</c>.
    /// </summary>
    public static Regex ToRegex(string glob)
    {
        var pattern = new StringBuilder("^");
        var braces = 0;
        for (var i = 0; i < glob.Length; i++)
        {
            if (glob[i] == '[' && glob.IndexOf(']', i) is var close && close > i + 1)
            {
                var members = glob[(i + 1)..close].Replace("[", @"\[");
                pattern.Append('[').Append(members is ['!', .. var rest] ? "^" + rest : members).Append(']');
                i = close;
                continue;
            }

            braces += glob[i] == '{' ? 1 : 0;
            pattern.Append(glob[i] switch
            {
                '*' => ".*",
                '?' => ".",
                '{' => "(?:",
                ',' when braces > 0 => "|",
                '}' when braces > 0 && braces-- > 0 => ")",
                '\\' when i + 1 < glob.Length => Regex.Escape(glob[++i].ToString()),
                var plain => Regex.Escape(plain.ToString()),
            });
        }

        try
        {
            return new Regex(pattern.Append('$').ToString(), RegexOptions.NonBacktracking | RegexOptions.Singleline);
        }
        catch (ArgumentException cause)
        {
            throw new FramesException("INVALID_PATH", $"'{glob}' is not a valid pattern of file names.", cause);
        }
    }

    private static List<FileEntry> Match(FileStore store, string path)
    {
        var wildcard = path.AsSpan().IndexOfAny("*?[{");
        var cut = wildcard < 0 ? -1 : path.LastIndexOfAny(['/', Path.DirectorySeparatorChar], wildcard);
        if (cut < 0 || store.Find(path[..Math.Max(cut, 1)]) is not { } start)
        {
            return [];
        }

        List<(FileEntry Entry, CommitMarkers Markers)> matches = [(start, CommitMarkers.None)];
        foreach (var segment in path[(cut + 1)..].Split('/', Path.DirectorySeparatorChar))
        {
            var pattern = ToRegex(segment);
            matches =
            [
                .. matches.Where(match => match.Entry.IsFolder)
                    .SelectMany(match => Children(match.Entry, match.Markers))
                    .Where(child => child.Entry.Name == segment || pattern.IsMatch(child.Entry.Name)),
            ];
        }

        return matches.ConvertAll(match => match.Entry);
    }

    private static void Collect(FileEntry entry, string[] folders, CommitMarkers markers, List<ListedFile> files)
    {
        if (!entry.IsFolder)
        {
            files.Add(new ListedFile(entry, folders));
            return;
        }

        if (folders.Length > MaxDepth)
        {
            throw new IOException($"Its folders nest more than {MaxDepth} deep. A link may lead in a circle.");
        }

        foreach (var (child, inner) in Children(entry, markers))
        {
            Collect(child, child.IsFolder ? [.. folders, child.Name] : folders, inner, files);
        }
    }

    private static IEnumerable<(FileEntry Entry, CommitMarkers Markers)> Children(FileEntry folder, CommitMarkers outer)
    {
        var children = folder.Store.List(folder.Path).OrderBy(child => child.Path, StringComparer.Ordinal).ToList();
        var markers = outer.With(folder, children);
        return children.Where(child => !IsHidden(child) && !markers.Hide(child)).Select(child => (child, markers));
    }

    private static bool IsHidden(FileEntry entry) =>
        entry.Name is ['.' or '_', ..] && !(entry.IsFolder && entry.Name.Contains('='));
}
