namespace Frames.Core.Events;

/// <summary>
/// How the cluster, the web UI and the event log know an application. It is safe in paths and labels.
/// </summary>
internal sealed class ApplicationName
{
    public string Id { get; } =
        FormattableString.Invariant($"app-{DateTime.UtcNow:yyyyMMddHHmmss}-{Random.Shared.Next():x8}");
}
