using System.IO.Hashing;
using System.Text;
using Frames.Core.IO;

namespace Frames.Core.Files;

/// <summary>
/// Output to the local disk. It is built in a hidden folder beside the target and renamed into place. An overwrite
/// first renames the old data to a name at which readers still find it. A write into a folder that stays uses
/// <see cref="CommitMarkers"/>.
/// </summary>
internal sealed class LocalOutput : PendingOutput
{
    private const string StagingPrefix = ".frames-staging-";

    private readonly OwnedFolder _staging;
    private readonly OutputMode _mode;

    public LocalOutput(string path, OutputMode mode)
        : base(new FileInfo(path).LinkTarget is null
            ? path
            : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName)
    {
        _mode = mode;
        var parent = Path.GetDirectoryName(Target) ?? throw new IOException("A root folder cannot be replaced.");
        if (mode == OutputMode.Overwrite
            && WithSeparator(Environment.CurrentDirectory).StartsWith(WithSeparator(Target), StringComparison.Ordinal))
        {
            throw new IOException("It holds the working folder, which an overwrite would delete.");
        }

        if (KeepsFolder && File.Exists(Target))
        {
            throw new IOException("It is a single file, and only a folder can be appended to.");
        }

        OwnedFolder.RemoveAbandoned(parent, StagingPrefix);
        _staging = new OwnedFolder(parent, StagingPrefix);
        if (Path.Exists(DisplacedPath(Target)))
        {
            // An overwrite was killed: before its new data arrived, or else before it had deleted the old.
            Directory.Move(DisplacedPath(Target), Path.Exists(Target) ? Staged("stale") : Target);
        }
    }

    private bool KeepsFolder => _mode is OutputMode.Append or OutputMode.OverwriteFolders;

    public static string DisplacedPath(string path) =>
        Path.Join(Path.GetDirectoryName(path), $".{Path.GetFileName(path)}.replaced");

    // A name is never used twice, so a reader that listed the old files cannot take a new one for one of them.
    public override OutputFile NameFile(long attempt, string stem, string extension) =>
        _mode == OutputMode.Create ? new(attempt, stem + extension) : base.NameFile(attempt, stem, extension);

    // Staged files have flat names, so that an attempt which outlives its job cannot create folders again.
    public override Stream Create(OutputFile file) =>
        new FileStream(StagedPath(file), FileMode.CreateNew, FileAccess.Write);

    public override void Commit(IReadOnlyList<OutputFile> files)
    {
        if (KeepsFolder && Directory.Exists(Target))
        {
            Merge(files, _mode == OutputMode.Append ? [] : CommittedIn(FoldersOf(files)));
            return;
        }

        var built = Staged("output");
        if (files is [{ Name: "" } single])
        {
            built = StagedPath(single);
        }
        else
        {
            MoveInto(built, files);
        }

        if (_mode == OutputMode.Overwrite && Path.Exists(Target))
        {
            Directory.Move(Target, DisplacedPath(Target));
            Directory.Move(built, Target);
            Directory.Move(DisplacedPath(Target), Staged("old"));
        }
        else
        {
            Directory.Move(built, Target);
        }
    }

    public override void Dispose() => _staging.Dispose();

    private static string WithSeparator(string folder) =>
        Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar;

    /// <summary>The names of the files in some folders that belong to no write that is still under way.</summary>
    private List<string> CommittedIn(IEnumerable<string> folders)
    {
        var present = folders.Where(folder => Directory.Exists(Path.Combine(Target, folder)))
            .SelectMany(
                folder => Directory.GetFiles(Path.Combine(Target, folder)),
                (folder, path) => folder + Path.GetFileName(path))
            .ToList();
        var open = Directory.GetFiles(Target, CommitMarkers.Uncommitted + "*")
            .Select(marker => Path.GetFileName(marker)[CommitMarkers.Uncommitted.Length..]).ToList();
        return present.FindAll(name => !open.Exists(id => name.Contains(id, StringComparison.Ordinal)));
    }

    /// <summary>Adds files to the target, and in the same step takes some others out.</summary>
    private void Merge(IReadOnlyList<OutputFile> files, List<string> replaced)
    {
        var marker = Path.Combine(Target, CommitMarkers.Uncommitted + Id);
        var replaces = Path.Combine(Target, CommitMarkers.Replaces + Id);
        File.WriteAllBytes(marker, []);
        MoveInto(Target, files);
        if (replaced.Count > 0)
        {
            File.WriteAllText(replaces, string.Join('\n', replaced));
        }

        File.Delete(marker);
        replaced.ForEach(name => File.Delete(Path.Combine(Target, name)));
        File.Delete(replaces);
    }

    private void MoveInto(string folder, IReadOnlyList<OutputFile> files)
    {
        Directory.CreateDirectory(folder);
        foreach (var file in files)
        {
            var path = Path.Combine(folder, file.Name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Move(StagedPath(file), path);
        }

        File.WriteAllBytes(Path.Combine(folder, "_SUCCESS"), []);
    }

    private string StagedPath(OutputFile file) =>
        Staged($"{file.Attempt}-{XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(file.Name))}");

    private string Staged(string name) => Path.Combine(_staging.Path, name);
}
