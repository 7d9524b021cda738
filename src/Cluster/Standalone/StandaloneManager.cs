using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Cluster.Submission;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;

namespace Frames.Cluster.Standalone;

/// <summary>
/// The master <c>frames://host:port</c>, as an application sees it. Its jobs go on while no master is active.
/// </summary>
internal sealed class StandaloneManager(string url, FramesConf conf) : ClusterManager
{
    internal static readonly Setting<int> MaxCores = Setting.Integer(
        "spark.cores.max", int.MaxValue, "The most cores that an application takes from a standalone cluster.", min: 1);

    internal static readonly Setting<TimeSpan> Patience = Setting.Duration(
        "spark.frames.master.timeout", "20s", "How long an application, or frames submit, looks for an active master.");

    private readonly MasterClient _client = new(url, conf);
    private readonly Lock _lock = new();
    private readonly HashSet<string> _released = [];
    private Demand? _demand;
    private Link? _master;

    public override int DefaultExecutors => int.MaxValue;

    public override int? DefaultCores => null;

    public override string DriverHost => _client.Masters[0].LocalHostFacing();

    public override void Start(ExecutorSpec spec, int executors, IManagerEvents events)
    {
        _demand = new Demand(spec, executors, conf.Get(MaxCores), DateTime.UtcNow);
        var (link, _) = Call(_demand);
        _ = Task.Run(() => _client.Attend(link, () => _demand, Connected, message =>
        {
            if (message is ProcessEnded ended)
            {
                events.ExecutorEnded(ended.Id.Name, ended.Reason);
            }
        }));
    }

    public override void Scale(int executors)
    {
        lock (_lock)
        {
            _demand = _demand! with { Executors = executors };
            _master?.Send(_demand);
        }
    }

    public override void Release(string executorId)
    {
        lock (_lock)
        {
            _released.Add(executorId);
            _master?.Send(new StopProcess(new ProcessId(_demand!.Spec.AppId, executorId)));
        }
    }

    // The id is made here, so that asking again after a lost answer does not run the driver twice.
    public override string Submit(DriverSpec driver)
    {
        var id = FormattableString.Invariant($"driver-{DateTime.UtcNow:yyyyMMddHHmmss}-{Random.Shared.Next():x8}");
        Ask(new SubmitDriver(id, driver));
        return id;
    }

    public override DriverStatus Status(string submissionId) => Ask(new QueryDriver(submissionId, Kill: false));

    public override void Kill(string submissionId) => Ask(new QueryDriver(submissionId, Kill: true));

    public override void Dispose() => _client.Dispose();

    private (Link Link, Message Answer) Call(Message opening) =>
        Task.Run(() => _client.Call(() => opening, conf.Get(Patience))).GetAwaiter().GetResult()!.Value;

    private DriverStatus Ask(Message question)
    {
        var (link, answer) = Call(question);
        Task.Run(() => link.DisposeAsync().AsTask()).Wait();
        return ((DriverReport)answer).Status;
    }

    // Whatever was said while no master listened is said again.
    private void Connected(Link? master)
    {
        lock (_lock)
        {
            _master = master;
            Scale(_demand!.Executors);
            _released.ToList().ForEach(Release);
        }
    }
}
