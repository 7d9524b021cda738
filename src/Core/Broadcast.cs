using System.Runtime.CompilerServices;

namespace Frames.Core;

/// <summary>A read-only value that all tasks of a process share.</summary>
public sealed class Broadcast<T> : IDisposable
{
    [NonSerialized]
    private StrongBox<T>? _value;

    internal Broadcast(int id, T value) => (Id, _value) = (id, new StrongBox<T>(value));

    /// <summary>A number that is unique within the context.</summary>
    public int Id { get; }

    /// <summary>The value. Tasks must not change it.</summary>
    public T Value => _value is { } box
        ? box.Value!
        : throw new FramesException("BROADCAST_DESTROYED", $"Broadcast {Id} was used after it had been disposed of.");

    /// <summary>Lets go of the value, as Spark's <c>destroy</c> does. It cannot be read afterwards.</summary>
    public void Dispose() => _value = null;
}
