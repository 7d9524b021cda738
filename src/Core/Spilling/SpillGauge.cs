using Frames.Core.Memory;

namespace Frames.Core.Spilling;

/// <summary>Keeps a reservation in step with a buffer of objects, and says when the buffer must spill.</summary>
internal sealed class SpillGauge(TaskContext task, string name, Func<long> measure) : IDisposable
{
    // A smaller buffer is never spilled: its file would cost more memory to read back than it frees.
    private const long MinBytes = 32 << 10;

    // One array must be able to hold a buffer, however much memory there is.
    private const long MaxUpdates = 1 << 28;

    private readonly MemoryReservation _reservation = task.Reserve(name);
    private readonly SizeTracker _tracker = new();
    private long _updates;

    /// <summary>
    /// Counts a change to the buffer. True if the buffer must now be emptied, and <see cref="Reset"/> called.
    /// </summary>
    public bool Update()
    {
        _updates++;
        return _tracker.Update() && !Fits();
    }

    public void Reset()
    {
        _updates = 0;
        _tracker.Reset();
        task.Memory.NoteSpilledObjects();
    }

    public void Dispose() => _reservation.Dispose();

    private bool Fits()
    {
        var size = _tracker.Project(measure());
        if (size > MinBytes)
        {
            return _updates < MaxUpdates && _reservation.TryResize(size);
        }

        _reservation.Resize(size);
        return true;
    }
}
