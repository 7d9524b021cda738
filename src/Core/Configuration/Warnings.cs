using System.Collections.Concurrent;
using Frames.Core.Closures;

namespace Frames.Core.Configuration;

/// <summary>
/// Tells the user of a context about what is not heeded or is left out. Each warning is given once, on the driver.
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

    // On an executor, a warning travels to the driver with the outcome of the task that gave it.
    public Func<object> Recipe() =>
        () => new Warnings { Output = message => TaskContext.Current?.Warnings.Add(message) };
}
