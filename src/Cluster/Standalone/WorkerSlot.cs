using Frames.Cluster.Transport;

namespace Frames.Cluster.Standalone;

/// <summary>A worker as the master knows it.</summary>
internal sealed class WorkerSlot(WorkerHello hello, Link link)
{
    public WorkerHello Hello => hello;

    public Link Link => link;

    public Dictionary<ProcessId, StartProcess> Running { get; } = hello.Running.ToDictionary(process => process.Id);

    public int FreeCores => hello.Cores - Running.Values.Sum(process => process.Cores);

    public long FreeMemory => hello.MemoryBytes - Running.Values.Sum(process => process.MemoryBytes);

    public WorkerSummary Summary => new(
        hello.Id,
        hello.Host,
        hello.Cores,
        hello.Cores - FreeCores,
        hello.MemoryBytes,
        hello.MemoryBytes - FreeMemory,
        Running.Count);

    public bool HasRoom(int cores, long memory) => FreeCores >= cores && FreeMemory >= memory;

    public void Start(StartProcess process)
    {
        Running.Add(process.Id, process);
        link.Send(process);
    }
}
