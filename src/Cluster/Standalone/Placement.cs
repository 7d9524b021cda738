namespace Frames.Cluster.Standalone;

/// <summary>Spreads an application's executors over the workers.</summary>
internal static class Placement
{
    /// <summary>Of the workers on which a process fits, the one with the most free cores.</summary>
    public static WorkerSlot? Roomiest(IEnumerable<WorkerSlot> workers, int cores, long memory) =>
        workers.Where(worker => worker.FreeCores >= cores && worker.FreeMemory >= memory)
            .MaxBy(worker => worker.FreeCores);

    /// <summary>Starts as many of the executors that an application lacks as fit.</summary>
    public static void Grant(Demand app, List<WorkerSlot> workers, Action<WorkerSlot, int> start)
    {
        IEnumerable<StartProcess> On(WorkerSlot worker) =>
            worker.Running.Values.Where(process => process.Id.AppId == app.Spec.AppId);
        var executors = app.Executors - workers.SelectMany(On).Count();
        var cores = app.MaxCores - workers.SelectMany(On).Sum(process => process.Cores);
        if (app.Spec.Cores is { } each)
        {
            for (; executors > 0 && cores >= each; executors--, cores -= each)
            {
                var fewestFirst = workers.GroupBy(worker => On(worker).Count()).OrderBy(group => group.Key);
                if (fewestFirst.Select(group => Roomiest(group, each, app.Spec.MemoryBytes))
                    .FirstOrDefault(found => found is not null) is not { } chosen)
                {
                    return;
                }

                start(chosen, each);
            }

            return;
        }

        // With no size given, each worker gets one executor. The smallest go first, so that the others make up for
        // them.
        var hosts = workers.Where(worker =>
            worker.FreeCores > 0 && worker.FreeMemory >= app.Spec.MemoryBytes && !On(worker).Any())
            .OrderByDescending(worker => worker.FreeCores).Take(Math.Min(executors, cores)).Reverse().ToList();
        foreach (var (index, worker) in hosts.Index())
        {
            var share = Math.Min(worker.FreeCores, cores / (hosts.Count - index));
            cores -= share;
            start(worker, share);
        }
    }
}
