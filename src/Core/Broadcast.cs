using Frames.Core.Execution;

namespace Frames.Core;

/// <summary>
/// A read-only value that all tasks of a process share. An executor fetches it when a task first reads it.
/// </summary>
public sealed class Broadcast<T> : IDisposable, IBroadcast
{
    private readonly bool _isKept;

    [NonSerialized]
    private readonly Cleanup _copies;

    [NonSerialized]
    private T[]? _value;

    [NonSerialized]
    private IRemoteBlocks? _source;

    /// <param name="context">The driver.</param>
    /// <param name="value">The value.</param>
    /// <param name="isKept">Whether executors keep it. Data that only one task reads is not worth keeping.</param>
    internal Broadcast(FramesContext context, T value, bool isKept)
    {
        (Id, _value, _isKept) = (context.NextId(), [value], isKept);
        _copies = context.RegisterStored(Id);
    }

    /// <summary>A number that is unique within the context.</summary>
    public int Id { get; }

    /// <summary>The value. Tasks must not change it.</summary>
    public T Value => (_value ?? Fetch())[0];

    object IBroadcast.Boxed => _value ?? Fetch();

    /// <summary>
    /// Frees the value in every process, as Spark's <c>destroy</c> does. It cannot be read afterwards.
    /// </summary>
    public void Dispose()
    {
        _value = null;
        _copies?.Dispose();
    }

    void IBroadcast.Attach(IRemoteBlocks source) => _source = source;

    private T[] Fetch()
    {
        var value = (T[]?)_source?.BroadcastValue(Id, _isKept)
            ?? throw new FramesException(
                "BROADCAST_DESTROYED", $"Broadcast {Id} was used after it had been disposed of.");
        return _isKept ? _value = value : value;
    }
}
