using System.CommandLine;
using System.Diagnostics;
using Frames.Core.Execution;
using Frames.Core.Scheduling;
using static System.FormattableString;

namespace Frames.Bench.Rdds;

/// <summary>
/// Measures the scheduler alone, on simulated executors whose tasks take no time and each prefer one host.
/// </summary>
internal sealed class SchedulerCommand : Command
{
    private readonly Option<int> _executors =
        new("--executors") { Description = "Each has 4 cores.", DefaultValueFactory = _ => 1000 };
    private readonly Option<int> _tasks =
        new("--tasks") { Description = "The tasks of the job.", DefaultValueFactory = _ => 100_000 };

    public SchedulerCommand()
        : base("scheduler", "Schedules a large job on simulated executors.")
    {
        Options.Add(_executors);
        Options.Add(_tasks);
        SetAction(Run);
    }

    private async Task<int> Run(ParseResult given)
    {
        var (executors, tasks) = (given.GetValue(_executors), given.GetValue(_tasks));
        var backend = new SimulatedBackend(executors);
        using var context = new FramesContext(null, _ => backend);
        var rdd = context.Generate<int>(tasks, (_, _) => [], "Simulated", partition =>
            [Invariant($"host-{partition % executors}")]);
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var start = Stopwatch.GetTimestamp();
        var job = rdd.CountAsync();
        backend.Finish(tasks - 1);
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var held = GC.GetTotalMemory(forceFullCollection: true) - before;
        backend.Finish(1);
        Console.WriteLine(
            "| Executors | Tasks | Tasks a second | Held by the scheduler, MB |\n| ---: | ---: | ---: | ---: |");
        Console.WriteLine(Invariant($"| {executors} | {tasks} | {tasks / seconds:F0} | {held / 1e6:F1} |"));
        return await job == tasks ? 0 : 1;
    }

    private sealed class SimulatedBackend(int executors) : ISchedulerBackend
    {
        private const int CoresEach = 4;

        private readonly Queue<long> _running = new();
        private IExecutorEvents? _events;

        public int Cores => executors * CoresEach;

        public void Finish(int tasks)
        {
            while (tasks-- > 0)
            {
                _events!.TaskEnded(_running.Dequeue(), new TaskOutcome(1L, null, new TaskMetrics()));
            }
        }

        public void Start(IExecutorEvents events)
        {
            _events = events;
            for (var i = 0; i < executors; i++)
            {
                events.ExecutorAdded(Invariant($"{i}"), Invariant($"host-{i}"), CoresEach);
            }
        }

        public void Launch(TaskDescription task, string executorId) => _running.Enqueue(task.Id);

        public void Kill(long taskId, string executorId) =>
            throw new InvalidOperationException("No task should be killed.");

        public void Remove(int id) => throw new InvalidOperationException("Nothing is stored.");

        public void Dispose() => _running.Clear();
    }
}
