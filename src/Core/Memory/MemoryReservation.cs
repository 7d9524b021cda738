namespace Frames.Core.Memory;

/// <summary>
/// A named claim on execution memory, for one operator's buffers. A refusal to grow means that the operator must spill.
/// Several threads may grow and shrink one reservation, but only one may resize it.
/// </summary>
internal sealed class MemoryReservation(MemoryManager manager, TaskMemory? task, string name) : IDisposable
{
    private long _size;

    public string Name => name;

    public long Size => Volatile.Read(ref _size);

    /// <summary>
    /// Claims more bytes, evicting stored data if need be. False, with nothing claimed, if they do not fit.
    /// </summary>
    public bool TryGrow(long bytes) => Grow(bytes, force: false);

    /// <summary>
    /// Claims bytes even beyond the budget. It is for the least that an operator needs to make progress.
    /// </summary>
    public void Grow(long bytes) => Grow(bytes, force: true);

    public bool TryResize(long size)
    {
        Shrink(Math.Max(0, Size - size));
        return TryGrow(size - Size);
    }

    public void Resize(long size)
    {
        Shrink(Math.Max(0, Size - size));
        Grow(size - Size);
    }

    /// <summary>Gives back bytes, at most as many as are held.</summary>
    public void Shrink(long bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        long held, released;
        do
        {
            held = Size;
            released = Math.Min(held, bytes);
        }
        while (Interlocked.CompareExchange(ref _size, held - released, held) != held);

        if (released > 0)
        {
            manager.Release(task, released);
        }
    }

    public void Dispose() => Shrink(long.MaxValue);

    private bool Grow(long bytes, bool force)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        if (bytes > 0 && !manager.Acquire(task, bytes, force))
        {
            return false;
        }

        Interlocked.Add(ref _size, bytes);
        return true;
    }
}
