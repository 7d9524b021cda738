using Frames.Cluster.Submission;
using Frames.Cluster.Transport;

namespace Frames.Cluster.Standalone;

/// <summary>
/// One stretch of time in which a master is the active one. After each event it starts what is missing.
/// </summary>
internal sealed class MasterTerm : IDisposable
{
    private const int MostEndedApps = 200;

    // The time for workers to tell a new master what runs already, before it starts anything a second time.
    private static readonly TimeSpan Recovery = TimeSpan.FromSeconds(3);

    private readonly Lock _lock = new();
    private readonly List<WorkerSlot> _workers = [];
    private readonly Dictionary<Link, Demand> _apps = [];
    private readonly List<ApplicationSummary> _endedApps = [];
    private readonly Submissions _submissions;
    private readonly TextWriter _log;
    private readonly Timer _recovered;
    private readonly DateTime _began = DateTime.UtcNow;
    private readonly string _epoch = $"{Random.Shared.Next(1 << 16):x4}";
    private bool _isRecovering = true;
    private bool _hasEnded;
    private int _lastExecutor;

    public MasterTerm(Submissions submissions, TextWriter log)
    {
        (_submissions, _log) = (submissions, log);
        _recovered = new Timer(_ => Change(FinishRecovery), null, Recovery, Timeout.InfiniteTimeSpan);
    }

    public async Task Converse(Link link, Message opening)
    {
        switch (opening)
        {
            case WorkerHello hello:
                var worker = new WorkerSlot(hello, link);
                await Hold(link, () => AddWorker(worker), message => End(worker, (ProcessEnded)message), () =>
                    RemoveWorker(worker));
                break;
            case Demand demand:
                await Hold(link, () => AddApp(link, demand), message => Hear(link, message), () => RemoveApp(link));
                break;
            case SubmitDriver(var id, var driver):
                Change(() => link.Send(new DriverReport(_submissions.Add(id, driver))));
                break;
            case QueryDriver query:
                Change(() => Answer(link, query));
                break;
        }
    }

    public MasterSnapshot Snapshot()
    {
        lock (_lock)
        {
            return new(
                [.. _workers.Select(worker => worker.Summary)],
                [.. _apps.Values.OrderBy(app => app.Submitted).Select(Summarize)],
                [.. _endedApps],
                [.. _submissions.Summaries]);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _hasEnded = true;
            _recovered.Dispose();
            _workers.Select(worker => worker.Link).Concat(_apps.Keys).ToList().ForEach(link => link.Close());
        }
    }

    private async Task Hold(Link link, Action begin, Action<Message> hear, Action end)
    {
        var isAccepted = Change(() =>
        {
            link.Send(new Accepted());
            begin();
        });
        while (isAccepted && await link.ReceiveAsync() is { } message)
        {
            Change(() => hear(message));
        }

        Change(end);
    }

    private bool Change(Action change)
    {
        lock (_lock)
        {
            if (!_hasEnded)
            {
                change();
                Schedule();
            }

            return !_hasEnded;
        }
    }

    private ApplicationSummary Summarize(Demand app)
    {
        var executors = _workers.SelectMany(worker => worker.Running.Values)
            .Where(process => process.Id.AppId == app.Spec.AppId)
            .ToList();
        var (cores, memory) = (executors.Sum(one => one.Cores), executors.Sum(one => one.MemoryBytes));
        return new(app.Spec.AppId, app.Spec.AppName, executors.Count, cores, memory, app.Submitted);
    }

    private void Stop(Func<ProcessId, bool> which) =>
        _workers.ForEach(worker =>
            worker.Running.Keys.Where(which).ToList().ForEach(id => worker.Link.Send(new StopProcess(id))));

    private void AddWorker(WorkerSlot worker)
    {
        // The worker may have noticed a broken connection before this master has.
        _workers.FindAll(known => known.Hello.Id == worker.Hello.Id).ForEach(stale => stale.Link.Close());
        _workers.RemoveAll(known => known.Hello.Id == worker.Hello.Id);
        _workers.Add(worker);
        _log.WriteLine(
            $"Worker {worker.Hello.Id} joined with {worker.Hello.Cores} cores and "
            + $"{worker.Hello.MemoryBytes >> 20} MB.");
        Array.ForEach(worker.Hello.Ended, ended => End(worker, ended));
        var unwanted = worker.Running.Values.Where(process =>
            process.Driver is not null && !_submissions.Adopt(process, worker.Hello.Id));
        Stop(unwanted.Select(process => process.Id).ToHashSet().Contains);
    }

    private void RemoveWorker(WorkerSlot worker)
    {
        if (_workers.Remove(worker))
        {
            _log.WriteLine($"Worker {worker.Hello.Id} was lost.");
            worker.Running.Keys.ToList()
                .ForEach(id => End(worker, new ProcessEnded(id, null, $"Its worker {worker.Hello.Id} was lost.")));
        }
    }

    private void End(WorkerSlot worker, ProcessEnded ended)
    {
        worker.Running.Remove(ended.Id);
        _submissions.End(ended);
        _apps.Where(app => app.Value.Spec.AppId == ended.Id.AppId).ToList().ForEach(app => app.Key.Send(ended));
    }

    private void AddApp(Link link, Demand demand)
    {
        _apps.Where(app => app.Value.Spec.AppId == demand.Spec.AppId).ToList()
            .ForEach(stale => _apps.Remove(stale.Key));
        _apps[link] = demand;
        _endedApps.RemoveAll(ended => ended.Id == demand.Spec.AppId);
        _log.WriteLine($"Application {demand.Spec.AppId} joined.");
    }

    private void Hear(Link link, Message message)
    {
        if (message is Demand demand && _apps.ContainsKey(link))
        {
            _apps[link] = demand;
        }
        else if (message is StopProcess stop)
        {
            Stop(stop.Id.Equals);
        }
    }

    private void RemoveApp(Link link)
    {
        if (_apps.Remove(link, out var demand))
        {
            _log.WriteLine($"Application {demand.Spec.AppId} left.");
            _endedApps.Add(Summarize(demand) with { Ended = DateTime.UtcNow });
            _endedApps.RemoveRange(0, Math.Max(0, _endedApps.Count - MostEndedApps));
            Stop(id => id.AppId == demand.Spec.AppId);
        }
    }

    private void Answer(Link link, QueryDriver query)
    {
        // Until the workers have reported, a driver may be unknown only for now. The caller then asks again.
        if (_isRecovering && _submissions.StatusOf(query.Id).State == DriverState.Unknown)
        {
            return;
        }

        if (query.Kill && _submissions.Kill(query.Id))
        {
            Stop(id => id.AppId == query.Id);
        }

        link.Send(new DriverReport(_submissions.StatusOf(query.Id)));
    }

    private void FinishRecovery()
    {
        _isRecovering = false;
        _submissions.Runs.Where(run => !_workers.Exists(worker => worker.Running.ContainsKey(run))).ToList()
            .ForEach(run => _submissions.End(new ProcessEnded(run, null, "Its worker was lost.")));
    }

    private void Schedule()
    {
        foreach (var (id, driver) in _submissions.Waiting())
        {
            if (Placement.Roomiest(_workers, driver.Cores, driver.MemoryBytes) is { } worker)
            {
                worker.Start(new StartProcess(
                    _submissions.Begin(id, worker.Hello.Id), driver.Cores, driver.MemoryBytes, null, driver));
            }
        }

        // An application from before this term may have executors that have not been reported yet. It keeps its turn.
        foreach (var app in _apps.Values.OrderBy(app => app.Submitted)
            .TakeWhile(app => !_isRecovering || app.Submitted > _began))
        {
            Placement.Grant(app, _workers, (worker, cores) => worker.Start(new StartProcess(
                new ProcessId(app.Spec.AppId, $"{++_lastExecutor}-{_epoch}"),
                cores,
                app.Spec.MemoryBytes,
                app.Spec,
                null)));
        }
    }
}
