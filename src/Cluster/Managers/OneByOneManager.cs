using System.Globalization;

namespace Frames.Cluster.Managers;

/// <summary>
/// A manager for which each executor is a thing of its own, a job or a pod, and which replaces lost ones itself.
/// </summary>
internal abstract class OneByOneManager : PollingManager
{
    /// <summary>The class of the error with which a cluster turns a request down.</summary>
    public const string Refused = "CLUSTER_REFUSED";

    private readonly HashSet<string> _live = [];
    private int _lastId;
    private string? _lastRefusal;

    protected abstract void Launch(string executorId);

    /// <summary>Those of the given executors that have ended or can never start, and why.</summary>
    protected abstract IEnumerable<(string Id, string Reason)> FindEnded(IReadOnlySet<string> live);

    protected sealed override void Reconcile(int target, IManagerEvents events)
    {
        foreach (var (id, reason) in FindEnded(_live).ToList())
        {
            Stop(id);
            _live.Remove(id);
            events.ExecutorEnded(id, reason);
        }

        while (_live.Count < target)
        {
            var id = (++_lastId).ToString(CultureInfo.InvariantCulture);
            try
            {
                Launch(id);
                _live.Add(id);
            }
            catch (FramesException refusal) when (refusal.ErrorClass == Refused)
            {
                Report(id, refusal.Message, events);
                return;
            }
        }
    }

    /// <summary>
    /// A quota that allows some executors slows the application down. Only one that allows none fails it.
    /// </summary>
    private void Report(string id, string refusal, IManagerEvents events)
    {
        if (_live.Count == 0)
        {
            events.ExecutorEnded(id, refusal);
        }
        else if (_lastRefusal is null)
        {
            Warn($"The application has fewer executors than it wants. {_lastRefusal = refusal}");
        }
    }
}
