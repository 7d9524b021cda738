using System.Collections.Immutable;
using Frames.Core.Files;

namespace Frames.Sql.Catalog;

/// <summary>
/// The catalog of a warehouse: one file, which an update replaces whole by a rename. A reader thus sees the state
/// before or after, and a crash leaves the state before. Writers, in any process, take turns through a lock file.
/// </summary>
internal sealed class CatalogFile(string warehouse)
{
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(30);

    private readonly string _path = Path.Combine(warehouse, "_catalog.json");
    private Snapshot _last = new([], DatabaseEntry.Initial);

    public string Warehouse { get; } = warehouse;

    /// <summary>A path or URL that no longer depends on the working folder.</summary>
    public static string Absolute(string location) =>
        location.Length > 0 && FileStore.IsLocal(location) ? LocalFileStore.Instance.Normalize(location) : location;

    public ImmutableDictionary<string, DatabaseEntry> Read() => Guarded(() =>
    {
        if (!File.Exists(_path))
        {
            return DatabaseEntry.Initial;
        }

        // Times of change are too coarse to tell two quick updates apart, so the bytes are compared.
        var (last, bytes) = (_last, File.ReadAllBytes(_path));
        return (bytes.Length > 0 && bytes.AsSpan().SequenceEqual(last.Bytes)
            ? last
            : _last = new(bytes, CatalogFormat.Read(bytes, _path))).Databases;
    });

    /// <summary>Applies a change to the latest state. If the change throws, nothing is written.</summary>
    public void Update(
        Func<ImmutableDictionary<string, DatabaseEntry>, ImmutableDictionary<string, DatabaseEntry>> change) =>
            Locked(() =>
        {
            var before = Read();
            var after = change(before);
            if (after != before)
            {
                var (bytes, draft) = (CatalogFormat.Write(after), _path + ".new");
                using (var stream = File.Create(draft))
                {
                    stream.Write(bytes);
                    stream.Flush(flushToDisk: true);
                }

                File.Move(draft, _path, overwrite: true);
                _last = new(bytes, after);
            }

            return after;
        });

    /// <summary>Makes a new, empty folder at a path or, if that is taken, at the path with a number after it.</summary>
    public string ReserveFolder(string location) => Locked(() =>
    {
        var free = Enumerable.Range(1, int.MaxValue - 1)
            .Select(n => n == 1 ? location : FormattableString.Invariant($"{location}-{n}"))
            .First(candidate => !Path.Exists(FullPath(candidate)));
        CreateFolder(FullPath(free));
        return free;
    });

    /// <summary>The path or URL that a stored location stands for.</summary>
    public string FullPath(string location) =>
        FileStore.IsLocal(location) ? Path.Combine(Warehouse, location) : location;

    public void DeleteFolder(string location) => Guarded(() =>
    {
        if (Directory.Exists(FullPath(location)))
        {
            Directory.Delete(FullPath(location), recursive: true);
        }

        return location;
    });

    private static void CreateFolder(string path) => Directory.CreateDirectory(FileStore.IsLocal(path)
        ? path
        : throw new FramesException(
            "UNSUPPORTED_FEATURE.REMOTE_WAREHOUSE",
            "The warehouse and managed tables need a local folder. A table with a LOCATION may be remote."));

    private T Locked<T>(Func<T> work) => Guarded(() =>
    {
        CreateFolder(Warehouse);
        using var turn = TakeLock();
        return work();
    });

    private FileStream TakeLock()
    {
        var started = System.Diagnostics.Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(
                    Path.Combine(Warehouse, "_catalog.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (started.Elapsed < LockPatience)
            {
                Thread.Sleep(5);
            }
        }
    }

    private T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new FramesException(
                "CATALOG_NOT_ACCESSIBLE", $"The warehouse {Warehouse} cannot be used: {cause.Message}", cause);
        }
    }

    private sealed record Snapshot(byte[] Bytes, ImmutableDictionary<string, DatabaseEntry> Databases);
}
