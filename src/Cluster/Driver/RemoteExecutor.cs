using System.Diagnostics;
using Frames.Cluster.Executors;
using Frames.Cluster.Transport;
using Frames.Core.Closures;
using Frames.Core.Execution;

namespace Frames.Cluster.Driver;

/// <summary>An executor as the driver knows it: the stages that it has been sent, and the tasks that it runs.</summary>
internal sealed class RemoteExecutor(ExecutorHello hello, Link link)
{
    private readonly Lock _lock = new();
    private readonly HashSet<long> _stages = [];
    private readonly Dictionary<long, Shipment> _tasks = [];
    private TaskCompletionSource<string?>? _log;
    private long _lastBusy = Stopwatch.GetTimestamp();

    public string Id => hello.ExecutorId;

    public int Cores => hello.Cores;

    public Address Blocks => hello.Blocks;

    public Link Link => link;

    public int RunningTasks => _tasks.Count;

    public TimeSpan IdleTime =>
        RunningTasks > 0 ? TimeSpan.Zero : Stopwatch.GetElapsedTime(Volatile.Read(ref _lastBusy));

    public void Launch(TaskDescription task, Shipment shipment)
    {
        lock (_lock)
        {
            if (_stages.Add(shipment.Message.Key))
            {
                link.Send(shipment.Message);
            }

            _tasks.Add(task.Id, shipment);
            link.Send(new RunTask(task.Id, shipment.Message.Key, task.Partition, task.Attempt));
        }
    }

    public void Retire(Shipment shipment)
    {
        lock (_lock)
        {
            if (_stages.Remove(shipment.Message.Key))
            {
                link.Send(new DropStage(shipment.Message.Key));
            }
        }
    }

    /// <summary>Asks for the end of its output. Those who ask while an answer is awaited share that answer.</summary>
    public Task<string?> AskForLog()
    {
        lock (_lock)
        {
            if (_log is not { Task.IsCompleted: false })
            {
                _log = new(TaskCreationOptions.RunContinuationsAsynchronously);
                link.Send(new AskForLog());
            }

            return _log.Task;
        }
    }

    /// <summary>Answers those who wait for the log. Null says that none will come.</summary>
    public void ReceiveLog(string? text) => Volatile.Read(ref _log)?.TrySetResult(text);

    public TaskOutcome Finish(TaskDone done)
    {
        Shipment? shipment;
        lock (_lock)
        {
            _lastBusy = Stopwatch.GetTimestamp();
            _tasks.Remove(done.TaskId, out shipment);
        }

        try
        {
            var outcome = ClosureReader.Read<TaskOutcome>(done.Outcome);
            return outcome with
            {
                Updates = [.. (outcome.Updates ?? []).Select(update => update.Rejoin(id => shipment!.Variables[id]))]
            };
        }
        catch (Exception error)
        {
            // Unpacking runs the user's code, such as a key's GetHashCode, whose failure is that of the task.
            return new TaskOutcome(null, error, new TaskMetrics());
        }
    }
}
