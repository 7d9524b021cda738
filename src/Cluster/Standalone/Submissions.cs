using System.Text.Json;
using Frames.Cluster.Submission;

namespace Frames.Cluster.Standalone;

/// <summary>
/// The drivers that were submitted in cluster mode. With a recovery folder, each is also a JSON file there, replaced
/// at every change, from which a later master goes on.
/// </summary>
internal sealed class Submissions
{
    private const int FormatVersion = 1;
    private const int MaxEnded = 200;

    private readonly OrderedDictionary<string, Entry> _entries = [];
    private readonly string? _folder;

    public Submissions(string? folder)
    {
        _folder = folder;
        foreach (var path in folder is null
            ? []
            : Directory.CreateDirectory(folder)
                .GetFiles("*.json")
                .Select(file => file.FullName)
                .Order(StringComparer.Ordinal)
                .ToArray())
        {
            _entries[Path.GetFileNameWithoutExtension(path)] = Load(path);
        }
    }

    /// <summary>The processes that are believed to be running.</summary>
    public IEnumerable<ProcessId> Runs =>
        _entries.Where(entry => entry.Value.Status.State == DriverState.Running).Select(entry => RunOf(entry.Key));

    public IEnumerable<DriverSummary> Summaries =>
        _entries.Select(entry => new DriverSummary(entry.Key, entry.Value.Name, entry.Value.Status));

    public DriverStatus StatusOf(string id) =>
        _entries.GetValueOrDefault(id)?.Status ?? new DriverStatus(DriverState.Unknown);

    public List<(string Id, DriverSpec Driver)> Waiting() =>
        [.. _entries.Where(entry => entry.Value.Status.State == DriverState.Submitted)
            .Select(entry => (entry.Key, entry.Value.Driver!))];

    public DriverStatus Add(string id, DriverSpec driver) => _entries.ContainsKey(id)
        ? StatusOf(id)
        : Save(id, new Entry(FormatVersion, driver, new DriverStatus(DriverState.Submitted), Run: ""));

    /// <summary>Records that a driver is being started, and names that run of it.</summary>
    public ProcessId Begin(string id, string workerId)
    {
        var run = FormattableString.Invariant($"run-{DateTime.UtcNow:HHmmssfff}");
        Save(id, _entries[id] with { Run = run, Status = Running(workerId) });
        return RunOf(id);
    }

    /// <summary>
    /// Takes note of a driver that a worker runs. False if it has been killed, or started again elsewhere.
    /// </summary>
    public bool Adopt(StartProcess process, string workerId)
    {
        var id = process.Id.AppId;
        if (StatusOf(id).State is DriverState.Unknown or DriverState.Submitted)
        {
            Save(id, new Entry(FormatVersion, process.Driver, Running(workerId), process.Id.Name));
        }

        return Runs.Contains(process.Id);
    }

    /// <summary>Takes note of the end of any process. Only that of a driver's current run changes anything.</summary>
    public void End(ProcessEnded ended)
    {
        if (Runs.Contains(ended.Id) && _entries[ended.Id.AppId] is var entry)
        {
            var state = ended.ExitCode == 0 ? DriverState.Finished
                : entry.Driver!.Supervise ? DriverState.Submitted
                : DriverState.Failed;
            Save(ended.Id.AppId, entry with { Status = new DriverStatus(state, ended.ExitCode, ended.Reason) });
        }
    }

    public bool Kill(string id) => !StatusOf(id).HasEnded
        && Save(id, _entries[id] with { Status = new DriverStatus(DriverState.Killed) }).HasEnded;

    private static DriverStatus Running(string workerId) =>
        new(DriverState.Running, Details: $"It is on worker {workerId}.");

    private static Entry Load(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<Entry>(File.ReadAllBytes(path)) is { Version: FormatVersion } entry
                ? entry
                : throw new JsonException($"It is not of format version {FormatVersion}.");
        }
        catch (JsonException cause)
        {
            throw new FramesException("INVALID_RECOVERY_FILE", $"Cannot recover from {path}. {cause.Message}", cause);
        }
    }

    private ProcessId RunOf(string id) => new(id, _entries[id].Run);

    private DriverStatus Save(string id, Entry entry)
    {
        entry = entry.Status.HasEnded ? entry with { Driver = null } : entry;
        if (PathOf(id) is { } path)
        {
            PrivateFile.Write(path + ".new", JsonSerializer.SerializeToUtf8Bytes(entry));
            File.Move(path + ".new", path, overwrite: true);
        }

        _entries[id] = entry;
        foreach (var old in _entries.Where(known => known.Value.Status.HasEnded)
            .SkipLast(MaxEnded)
            .Select(known => known.Key)
            .ToList())
        {
            _entries.Remove(old);
            if (PathOf(old) is { } stale)
            {
                File.Delete(stale);
            }
        }

        return entry.Status;
    }

    private string? PathOf(string id) => _folder is null ? null : SafePaths.Inside(_folder, id + ".json");

    /// <summary>What is stored of a submission. Its bundle is dropped once it has ended.</summary>
    private sealed record Entry(int Version, DriverSpec? Driver, DriverStatus Status, string Run)
    {
        public string Name { get; init; } = Driver?.Name ?? "";
    }
}
