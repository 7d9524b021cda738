using Frames.Cluster.Executors;
using Frames.Cluster.Submission;
using Frames.Cluster.Transport;

namespace Frames.Cluster.Standalone;

/// <summary>An executor or a driver on a worker.</summary>
/// <param name="AppId">The executor's application, or the driver's submission.</param>
/// <param name="Name">The executor's id, or which run of the driver it is.</param>
internal sealed record ProcessId(string AppId, string Name);

/// <summary>A process that a worker is to run, or does. It has one of the two specs.</summary>
internal sealed record StartProcess(
    ProcessId Id, int Cores, long MemoryBytes, ExecutorSpec? Executor, DriverSpec? Driver) : Message;

internal sealed record StopProcess(ProcessId Id) : Message;

internal sealed record ProcessEnded(ProcessId Id, int? ExitCode, string Reason) : Message;

/// <summary>
/// A worker's first words to each master that becomes active. They are all that the master knows of it.
/// </summary>
internal sealed record WorkerHello(
    string Id, string Host, int Cores, long MemoryBytes, StartProcess[] Running, ProcessEnded[] Ended) : Message;

/// <summary>What an application wants. It says so at first, and again at each change.</summary>
internal sealed record Demand(ExecutorSpec Spec, int Executors, int MaxCores, DateTime Submitted) : Message;

/// <summary>The active master's first answer. A standby master just hangs up.</summary>
internal sealed record Accepted : Message;

internal sealed record SubmitDriver(string Id, DriverSpec Driver) : Message;

internal sealed record QueryDriver(string Id, bool Kill) : Message;

internal sealed record DriverReport(DriverStatus Status) : Message;

internal sealed record QueryElection : Message;

/// <summary>A master's part in the election.</summary>
/// <param name="Node">Its address in Akka's cluster.</param>
/// <param name="Started">When that node started.</param>
/// <param name="Members">The nodes of the cluster that it is in, or none.</param>
internal sealed record ElectionState(string Node, DateTime Started, string[] Members) : Message;
