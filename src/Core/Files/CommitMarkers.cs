using System.Collections.Immutable;

namespace Frames.Core.Files;

/// <summary>
/// Makes a change of many files atomic where no rename can. Every file of a write has the write's id in its name, and
/// is hidden while the marker <c>_uncommitted-ID</c> exists. Deleting that marker commits. From then on, the marker
/// <c>_replaces-ID</c> hides the files that it lists, until they have been deleted.
/// </summary>
internal sealed record CommitMarkers(ImmutableList<string> UncommittedIds, ImmutableHashSet<string> ReplacedPaths)
{
    public const string Uncommitted = "_uncommitted-";
    public const string Replaces = "_replaces-";

    public static CommitMarkers None { get; } = new([], []);

    /// <summary>These markers, and those among a folder's children.</summary>
    public CommitMarkers With(FileEntry folder, List<FileEntry> children)
    {
        var uncommitted =
            UncommittedIds.AddRange(Named(Uncommitted).Select(marker => marker.Name[Uncommitted.Length..]));
        var replaced = Named(Replaces)
            .Where(marker => !uncommitted.Contains(marker.Name[Replaces.Length..]))
            .SelectMany(Lines, (_, line) => $"{folder.Path}/{line}");
        return new CommitMarkers(uncommitted, ReplacedPaths.Union(replaced));

        IEnumerable<FileEntry> Named(string prefix) =>
            children.Where(child =>
                child.Name.Length > prefix.Length && child.Name.StartsWith(prefix, StringComparison.Ordinal));
    }

    public bool Hide(FileEntry entry) =>
        ReplacedPaths.Contains(entry.Path)
            || UncommittedIds.Exists(id => entry.Name.Contains(id, StringComparison.Ordinal));

    private static string[] Lines(FileEntry marker)
    {
        using var reader = new StreamReader(marker.OpenStream());
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
