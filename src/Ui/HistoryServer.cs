using Frames.Core;
using Frames.Core.Configuration;
using Frames.Ui.Status;
using Frames.Ui.Web;

namespace Frames.Ui;

/// <summary>Shows the applications whose event logs are in a folder. It keeps only the last few in memory.</summary>
internal sealed class HistoryServer : IApplications, IDisposable
{
    internal static readonly Setting<string> Folder = Setting.Text(
        "spark.history.fs.logDirectory",
        EventLog.Folder.DefaultText,
        "The folder whose event logs frames history shows.");

    internal static readonly Setting<int> Port =
        Setting.Integer("spark.history.ui.port", 18080, "The port of frames history. 0 means any free port.");

    private const int MostReplayed = 5;
    private const int TailBytes = 4096;

    private readonly string _folder;
    private readonly WebServer _server;
    private readonly List<(string Path, long Length, ApplicationStatus Status)> _replayed = [];

    public HistoryServer(FramesConf conf)
    {
        _folder = EventLog.LocalPath(conf.Get(Folder));
        _server = Directory.Exists(_folder)
            ? new WebServer(conf, conf.Get(Port), triesNextPorts: false, new Site(this).Answer)
            : throw new FramesException("PATH_NOT_FOUND", $"There is no folder of event logs at {_folder}.");
    }

    public Uri Address => _server.Address;

    public IEnumerable<ApplicationData> List() =>
        from path in Logs().OrderDescending(StringComparer.Ordinal).Take(ApplicationStatus.MostOfAKind)
        let start = EventLog.Read(path).FirstOrDefault() as ApplicationStarted
        where start is not null
        let last = EventLog.Read(path, TailBytes).LastOrDefault()
        select new ApplicationData(
            Path.GetFileNameWithoutExtension(path),
            start.Name,
            start.Time,
            last?.Time ?? File.GetLastWriteTimeUtc(path),
            HasEnded: last is ApplicationEnded);

    public ApplicationStatus? Find(string id)
    {
        if (Logs().FirstOrDefault(log => Path.GetFileNameWithoutExtension(log) == id) is not { } path)
        {
            return null;
        }

        lock (_replayed)
        {
            var length = new FileInfo(path).Length;
            var status = _replayed.Find(kept => kept.Path == path && kept.Length == length).Status ?? Replay(path, id);
            _replayed.RemoveAll(kept => kept.Path == path);
            _replayed.Add((path, length, status));
            _replayed.RemoveRange(0, Math.Max(0, _replayed.Count - MostReplayed));
            return status;
        }
    }

    public void Dispose() => _server.Dispose();

    private static ApplicationStatus Replay(string path, string id)
    {
        var status = new ApplicationStatus();
        foreach (var logged in EventLog.Read(path))
        {
            status.Apply(logged switch
            {
                ApplicationStarted { Version: > EventLog.Version } => throw new FramesException(
                    "UNSUPPORTED_FORMAT_VERSION", $"The log of {id} was written by a later version of Frames."),

                // A log may have been renamed, and is found by its file's name.
                ApplicationStarted start => start with { Id = id },
                _ => logged,
            });
        }

        return status;
    }

    private IEnumerable<string> Logs() => Directory.EnumerateFiles(_folder, "*" + EventLog.Extension);
}
