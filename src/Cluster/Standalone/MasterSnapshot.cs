using Frames.Cluster.Submission;

namespace Frames.Cluster.Standalone;

/// <summary>What an active master knows, for display. Each list is in the order of arrival.</summary>
internal sealed record MasterSnapshot(
    WorkerSummary[] Workers, ApplicationSummary[] Applications, ApplicationSummary[] Ended, DriverSummary[] Drivers);

internal sealed record WorkerSummary(
    string Id, string Host, int Cores, int UsedCores, long MemoryBytes, long UsedMemoryBytes, int Processes);

/// <summary>An application, and what it has been granted now, or had when it ended.</summary>
internal sealed record ApplicationSummary(
    string Id, string Name, int Executors, int Cores, long MemoryBytes, DateTime Submitted)
{
    public DateTime? Ended { get; init; }

    public ApplicationState State =>
        Ended is not null ? ApplicationState.Finished
            : Executors > 0 ? ApplicationState.Running
            : ApplicationState.Waiting;

    public TimeSpan Duration => (Ended ?? DateTime.UtcNow) - Submitted;
}

internal enum ApplicationState
{
    Waiting,
    Running,
    Finished,
}

internal sealed record DriverSummary(string Id, string Name, DriverStatus Status);
