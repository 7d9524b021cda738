using Frames.Cluster.Standalone;
using Frames.Core;
using Frames.Core.Configuration;
using Frames.Ui.Web;

namespace Frames.Cli.MasterUi;

/// <summary>
/// The routes of a master's web UI. It lives in the tool because neither the cluster nor the UI may use the other.
/// </summary>
internal static class MasterSite
{
    internal static readonly Setting<int> Port = Setting.Integer(
        "spark.master.ui.port",
        8080,
        "The port of a standalone master's web UI. If it is taken, the next ones are tried. 0 means any free port.");

    public static WebServer Serve(Master master, FramesConf conf) =>
        new(conf, conf.Get(Port), triesNextPorts: true, request => (request.Method, request.Path) switch
        {
            (not "GET", _) => Reply.OnlyGet,
            (_, []) => Reply.Page(MasterPage.Of(UrlOf(master), master.Snapshot(), request)),
            (_, ["json"] or ["api", "v1", "cluster"]) => Reply.Json(Data(UrlOf(master), master.Snapshot())),
            _ => Reply.NotFound,
        });

    private static string UrlOf(Master master) => $"frames://{master.Address}";

    /// <summary>The names are those of Spark's master, and as there, memory is in MiB.</summary>
    private static object Data(string url, MasterSnapshot? active)
    {
        var cluster = active ?? new([], [], [], []);
        return new
        {
            url,
            status = active is null ? "STANDBY" : "ALIVE",
            aliveworkers = cluster.Workers.Length,
            cores = cluster.Workers.Sum(worker => worker.Cores),
            coresused = cluster.Workers.Sum(worker => worker.UsedCores),
            memory = cluster.Workers.Sum(worker => worker.MemoryBytes) >> 20,
            memoryused = cluster.Workers.Sum(worker => worker.UsedMemoryBytes) >> 20,
            workers = cluster.Workers.Select(worker => new
            {
                id = worker.Id,
                host = worker.Host,
                cores = worker.Cores,
                coresused = worker.UsedCores,
                memory = worker.MemoryBytes >> 20,
                memoryused = worker.UsedMemoryBytes >> 20,
            }),
            activeapps = cluster.Applications.Select(Data),
            completedapps = cluster.Ended.Select(Data),
            activedrivers = cluster.Drivers.Where(driver => !driver.Status.HasEnded).Select(Data),
            completeddrivers = cluster.Drivers.Where(driver => driver.Status.HasEnded).Select(Data),
        };
    }

    private static object Data(ApplicationSummary application) => new
    {
        id = application.Id,
        name = Secrets.Scrub(application.Name),
        state = application.State.ToString().ToUpperInvariant(),
        executors = application.Executors,
        cores = application.Cores,
        memory = application.MemoryBytes >> 20,
        starttime = new DateTimeOffset(application.Submitted).ToUnixTimeMilliseconds(),
        duration = (long)application.Duration.TotalMilliseconds,
    };

    private static object Data(DriverSummary driver) => new
    {
        id = driver.Id,
        name = Secrets.Scrub(driver.Name),
        state = driver.Status.State.ToString().ToUpperInvariant(),
        details = driver.Status.Details,
    };
}
