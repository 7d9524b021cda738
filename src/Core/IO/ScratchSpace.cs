using Frames.Core.Configuration;

namespace Frames.Core.IO;

/// <summary>
/// A context's private folder for shuffle, spill and cache files, made when the first file is needed. The context holds
/// a lock on a file beside the folder, so a folder whose lock is free was left by a dead process, and can be removed.
/// </summary>
internal sealed class ScratchSpace : IDisposable
{
    internal static readonly Setting<string> LocalDir = Setting.Text(
        "spark.local.dir", "", "The folder for shuffle, spill and cache files. Empty means the system's temporary folder.");

    internal static readonly Setting<long> MaxSize = Setting.Bytes(
        "spark.frames.local.maxSize", "0", "The most that shuffle, spill and cache files may take. 0 means no limit.");

    internal static readonly Setting<bool> Compress = Setting.Boolean(
        "spark.shuffle.compress", true, "Whether shuffle, spill and cache files are compressed with LZ4.");

    private const string LockSuffix = ".lock";

    private readonly Lock _lock = new();
    private readonly string _root;
    private readonly long _maxSize;
    private FileStream? _ownership;
    private bool _disposed;
    private long _lastFile;
    private long _size;

    public ScratchSpace(FramesConf conf)
    {
        var parent = conf.Get(LocalDir).Split(',')[0] is { Length: > 0 } chosen ? chosen : Path.GetTempPath();
        _root = Path.GetFullPath(Path.Combine(parent, "frames-scratch-" + Environment.UserName));
        _maxSize = conf.Get(MaxSize);
        Compresses = conf.Get(Compress);
        RemoveAbandonedFolders();
    }

    public bool Compresses { get; }

    /// <summary>The bytes in all live files.</summary>
    public long Size => Volatile.Read(ref _size);

    /// <summary>The folder, or null while no file has been made.</summary>
    public string? Folder => _ownership?.Name[..^LockSuffix.Length];

    public ScratchFile CreateFile(string kind)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            try
            {
                _ownership ??= Claim();
                return new ScratchFile(this, Path.Combine(Folder!, $"{kind}-{++_lastFile}"));
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                throw WriteError(cause.Message, cause);
            }
        }
    }

    /// <summary>Books bytes that are about to be written, or, if negative, that were deleted.</summary>
    public void Book(long bytes)
    {
        if (Interlocked.Add(ref _size, bytes) > _maxSize && _maxSize > 0 && bytes > 0)
        {
            Interlocked.Add(ref _size, -bytes);
            throw WriteError($"They would take more than the {_maxSize} bytes of {MaxSize.Key}.", null);
        }
    }

    public FramesException WriteError(string reason, Exception? cause) => new(
        "SCRATCH_SPACE_UNAVAILABLE",
        $"Cannot write scratch files under {_root}. {reason.TrimEnd('.')}. "
        + $"Free some disk space, or set {LocalDir.Key} to another folder.",
        cause);

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            if (_ownership is not null)
            {
                _ownership.Dispose();
                RemoveIfAbandoned(_ownership.Name);
            }
        }
    }

    private FileStream Claim()
    {
        Directory.CreateDirectory(_root);
        var folder = Path.Combine(_root, Guid.NewGuid().ToString("N"));
        var ownership = new FileStream(folder + LockSuffix, FileMode.CreateNew, FileAccess.Write, FileShare.None);
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return ownership;
    }

    private void RemoveAbandonedFolders()
    {
        if (Directory.Exists(_root))
        {
            // A lock file with no folder may belong to a context that is about to lock it.
            foreach (var folder in Directory.GetDirectories(_root, "*", new EnumerationOptions()))
            {
                RemoveIfAbandoned(folder + LockSuffix);
            }
        }
    }

    private static void RemoveIfAbandoned(string lockPath)
    {
        try
        {
            using var held = new FileStream(lockPath, FileMode.Open, FileAccess.Write, FileShare.None);
            Directory.Delete(lockPath[..^LockSuffix.Length], recursive: true);
            held.Dispose();
            File.Delete(lockPath);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The owner is alive, or another process is removing the folder.
        }
    }
}
