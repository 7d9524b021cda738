using Frames.Core;
using Frames.Core.Configuration;
using Frames.Core.Events;
using Frames.Ui.Status;
using Frames.Ui.Web;

namespace Frames.Ui;

/// <summary>Feeds a running application's events to its web UI, its event log and its telemetry.</summary>
internal sealed class ApplicationMonitor : IMonitor
{
    internal static readonly Setting<int> Port = Setting.Integer(
        "spark.ui.port", 4040, "The web UI's port. If it is taken, the next ones are tried. 0 means any free port.");

    private readonly List<Action<FramesEvent>> _listeners = [];
    private readonly EventScrubber _scrubber = new();
    private readonly EventLog? _log;
    private readonly Telemetry? _telemetry;
    private readonly WebServer? _server;

    public ApplicationMonitor(FramesContext context)
    {
        var id = context.Env.Service<ApplicationName>().Id;
        try
        {
            if (context.Conf.Get(Monitoring.EventLog))
            {
                _listeners.Add((_log = new EventLog(context.Conf.Get(EventLog.Folder), id)).Write);
            }

            if (context.Conf.Get(Monitoring.Telemetry))
            {
                _listeners.Add((_telemetry = new Telemetry()).Hear);
            }

            if (context.Conf.Get(Monitoring.Ui))
            {
                var status = new ApplicationStatus();
                _listeners.Add(status.Apply);
                var site = new Site(new LiveApplication(status, job => context.Scheduler.Cancel(job), ReadLog));
                _server = new WebServer(context.Conf, context.Conf.Get(Port), triesNextPorts: true, site.Answer);
                Console.Error.Write(Console.IsErrorRedirected ? "" : $"The web UI is at {Address}\n");
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        var settings = Secrets.Shown(context.Conf.GetAll()).ToDictionary();
        Hear(new ApplicationStarted(EventLog.Version, id, context.AppName, settings));
        context.Events.Subscribe(Hear);

        async Task<string?> ReadLog(string executor) =>
            await context.ReadLog(executor).ConfigureAwait(false) is { } log ? _scrubber.ScrubLog(log) : null;
    }

    public Uri? Address => _server?.Address;

    public void Dispose()
    {
        Hear(new ApplicationEnded());
        _server?.Dispose();
        _telemetry?.Dispose();
        _log?.Dispose();
    }

    private void Hear(FramesEvent heard)
    {
        var scrubbed = _scrubber.Scrub(heard);
        var plain = scrubbed is TaskEnded task ? TaskMeasured.Of(task) : scrubbed;
        _listeners.ForEach(listener => listener(plain));
    }
}
