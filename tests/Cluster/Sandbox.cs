namespace Frames.Core.Tests;

/// <summary>
/// Stands in for the sandbox of Core's tests. All tests that do executors no harm share two of them, with little
/// memory. They end with this process.
/// </summary>
internal sealed class Sandbox : IDisposable
{
    private bool _disposed;

    public static FramesContext Shared { get; } =
        new(new FramesConf().SetMaster("local-cluster[2,1,1]").Set("spark.network.timeout", "10min"));

    public FramesContext Context { get; } = Shared;

    public List<TEvent> Record<TEvent>()
    {
        List<TEvent> events = [];
        Context.Events.Subscribe(posted => events.AddRange(_disposed ? [] : new[] { posted }.OfType<TEvent>()));
        return events;
    }

    public void Dispose() => _disposed = true;
}
