using System.Collections.Concurrent;
using Frames.Core.Closures;

namespace Frames.Core.Configuration;

/// <summary>
/// Tells the user of a context about an option or setting that is not heeded. Each warning is given once, on the driver.
/// </summary>
internal sealed class Warnings : IRebuilt
{
    private readonly ConcurrentDictionary<string, bool> _given = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Where warnings go: to standard error, unless the session has a logger.</summary>
    public Action<string> Output { get; set; } = message => Console.Error.WriteLine($"Warning: {message}");

    public void Once(string message)
    {
        if (_given.TryAdd(message, true))
        {
            Output(message);
        }
    }

    // An executor would only repeat what the driver has said.
    public Func<object> Recipe() => () => new Warnings { Output = _ => { } };
}
