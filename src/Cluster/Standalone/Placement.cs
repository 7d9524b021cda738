namespace Frames.Cluster.Standalone;

/// <summary>Spreads an application's executors over the workers.</summary>
internal static class Placement
{
    /// <summary>Of the workers on which a process fits, the one with the most free cores.</summary>
    public static WorkerSlot? Roomiest(IEnumerable<WorkerSlot> workers, int cores, long memory) =>
        workers.Where(worker => worker.HasRoom(cores, memory))
            .MaxBy(worker => worker.FreeCores);

    /// <summary>Starts as many of the executors that an application lacks as fit.</summary>
    public static void Grant(Demand app, List<WorkerSlot> workers, Action<WorkerSlot, int> start)
    {
        var running = workers.SelectMany(worker => ExecutorsOn(worker, app)).ToList();
        var (executors, cores) = (app.Executors - running.Count, app.MaxCores - running.Sum(process => process.Cores));
        if (app.Spec.Cores is not { } each)
        {
            ShareOut(app, workers, Math.Min(executors, cores), cores, start);
            return;
        }

        for (var left =
            Math.Min(executors, cores / each); left > 0 && LeastUsed(app, workers, each) is { } worker; left--)
        {
            start(worker, each);
        }
    }

    private static IEnumerable<StartProcess> ExecutorsOn(WorkerSlot worker, Demand app) =>
        worker.Running.Values.Where(process => process.Id.AppId == app.Spec.AppId);

    private static WorkerSlot? LeastUsed(Demand app, List<WorkerSlot> workers, int cores) => workers
        .Where(worker => worker.HasRoom(cores, app.Spec.MemoryBytes))
        .MinBy(worker => (ExecutorsOn(worker, app).Count(), -worker.FreeCores));

    /// <summary>
    /// With no size given, each worker gets one executor, and an equal share of the cores if it has them.
    /// </summary>
    private static void ShareOut(
        Demand app, List<WorkerSlot> workers, int executors, int cores, Action<WorkerSlot, int> start)
    {
        // The smallest go first, so that the others make up for them.
        var hosts = workers
            .Where(worker => worker.HasRoom(1, app.Spec.MemoryBytes) && !ExecutorsOn(worker, app).Any())
            .OrderBy(worker => worker.FreeCores)
            .TakeLast(executors)
            .ToList();
        foreach (var (index, worker) in hosts.Index())
        {
            var share = Math.Min(worker.FreeCores, cores / (hosts.Count - index));
            cores -= share;
            start(worker, share);
        }
    }
}
