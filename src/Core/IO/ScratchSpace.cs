using Frames.Core.Configuration;

namespace Frames.Core.IO;

/// <summary>
/// A context's private folder for shuffle, spill and cache files, made when the first file is needed. Starting one
/// removes the folders that dead processes have left.
/// </summary>
internal sealed class ScratchSpace : IDisposable
{
    internal static readonly Setting<string> LocalDir = Setting.Text(
        "spark.local.dir",
        "",
        "The folder for shuffle, spill and cache files. Empty means the system's temporary folder.");

    internal static readonly Setting<long> MaxSize = Setting.Bytes(
        "spark.frames.local.maxSize", "0", "The most that shuffle, spill and cache files may take. 0 means no limit.");

    internal static readonly Setting<bool> Compress = Setting.Boolean(
        "spark.shuffle.compress", true, "Whether shuffle, spill and cache files are compressed with LZ4.");

    private readonly Lock _lock = new();
    private readonly string _root;
    private readonly long _maxSize;
    private OwnedFolder? _folder;
    private bool _disposed;
    private long _lastFile;
    private long _size;

    public ScratchSpace(FramesConf conf)
    {
        var parent = conf.Get(LocalDir).Split(',')[0] is { Length: > 0 } chosen ? chosen : Path.GetTempPath();
        _root = Path.GetFullPath(Path.Combine(parent, "frames-scratch-" + Environment.UserName));
        _maxSize = conf.Get(MaxSize);
        Compresses = conf.Get(Compress);
        OwnedFolder.RemoveAbandoned(_root, prefix: "");
    }

    public bool Compresses { get; }

    /// <summary>The bytes in all live files.</summary>
    public long Size => Volatile.Read(ref _size);

    /// <summary>The folder, or null while no file has been made.</summary>
    public string? Folder => _folder?.Path;

    public ScratchFile CreateFile(string kind)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            try
            {
                _folder ??= new OwnedFolder(_root, prefix: "");
                return new ScratchFile(this, Path.Combine(_folder.Path, $"{kind}-{++_lastFile}"));
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                throw WriteError(cause.Message, cause);
            }
        }
    }

    /// <summary>
    /// A new folder that is removed with the rest. What is put in it does not count against the limit.
    /// </summary>
    public string CreateFolder(string kind)
    {
        using var placeholder = CreateFile(kind);
        return Directory.CreateDirectory(placeholder.Path + ".d").FullName;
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
            _folder?.Dispose();
        }
    }
}
