namespace Frames.Cluster.Submission;

/// <summary>
/// A driver for a cluster to run. A manager puts the bundle in a file, and there runs
/// <c>dotnet Frames.Cluster.dll driver FILE</c>, which unpacks it into the working folder. Its exit code is the
/// application's.
/// </summary>
/// <param name="Name">The application's name.</param>
/// <param name="Bundle">
/// A ZIP archive of the application, its libraries, files and settings. It may hold secrets.
/// </param>
/// <param name="Cores">The cores to set aside for it.</param>
/// <param name="MemoryBytes">The memory to set aside for it.</param>
/// <param name="Supervise">Whether it is started again when it fails.</param>
internal sealed record DriverSpec(string Name, byte[] Bundle, int Cores, long MemoryBytes, bool Supervise)
{
    public const string Command = "driver";
}

internal enum DriverState
{
    Unknown,
    Submitted,
    Running,
    Finished,
    Failed,
    Killed,
}

/// <summary>What has become of a submitted driver.</summary>
/// <param name="State">How far it has got.</param>
/// <param name="ExitCode">The application's exit code, once it has one.</param>
/// <param name="Details">Where it runs, or why it has ended.</param>
internal sealed record DriverStatus(DriverState State, int? ExitCode = null, string Details = "")
{
    public bool HasEnded => State is not (DriverState.Submitted or DriverState.Running);
}
