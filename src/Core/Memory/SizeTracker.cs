namespace Frames.Core.Memory;

/// <summary>
/// Follows the size of a growing collection at a small cost for each update. It measures at geometric intervals, and
/// answers with what the collection will hold by the next measurement if it keeps growing as it has.
/// </summary>
internal sealed class SizeTracker
{
    private long _updates;
    private long _due = 1;
    private long _lastSize;
    private long _lastUpdates;

    /// <summary>Counts an update. True if it is time to call <see cref="Project"/>.</summary>
    public bool Update() => ++_updates >= _due;

    public long Project(long size)
    {
        var perUpdate = Math.Max(0, size - _lastSize) / (double)Math.Max(1, _updates - _lastUpdates);
        var interval = Math.Clamp(_updates / 8, 1, 1 << 16);
        (_lastSize, _lastUpdates, _due) = (size, _updates, _updates + interval);
        return size + (long)(perUpdate * interval);
    }

    public void Reset() => (_updates, _due, _lastSize, _lastUpdates) = (0, 1, 0, 0);
}
