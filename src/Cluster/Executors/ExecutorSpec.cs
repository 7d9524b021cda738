using System.Globalization;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;
using Frames.Core.Memory;

namespace Frames.Cluster.Executors;

/// <summary>
/// What a cluster manager needs to start the executors of one application. They learn the rest from the driver.
/// </summary>
/// <param name="AppId">A name for the application that is safe in paths and labels.</param>
/// <param name="AppName">The user's name for it.</param>
/// <param name="Driver">Where executors call back.</param>
/// <param name="Key">The application's own key, which is a secret. It goes in <see cref="KeyVariable"/>.</param>
/// <param name="Cores">The cores of each executor, or null if the manager chooses.</param>
/// <param name="MemoryBytes">The memory of each executor.</param>
/// <param name="Timeout">How long an executor waits for a driver that does not answer.</param>
/// <param name="Environment">The variables for executors, the user's among them.</param>
internal sealed record ExecutorSpec(
    string AppId,
    string AppName,
    Address Driver,
    string Key,
    int? Cores,
    long MemoryBytes,
    TimeSpan Timeout,
    Dictionary<string, string> Environment)
{
    public const string Command = "executor";
    public const string KeyVariable = "FRAMES_APP_KEY";

    internal static readonly Setting<int> CoresSetting = Setting.Integer(
        "spark.executor.cores", 0, "The cores of each executor. 0 leaves it to the cluster manager.");

    internal static Setting<long> MemorySetting => MemoryManager.ExecutorMemory;

    /// <summary>
    /// The application's <c>spark.local.dir</c>, in which a killed executor leaves files to be swept up.
    /// </summary>
    public string LocalDir { get; init; } = "";

    /// <summary>Whether the application asks standalone workers to keep its shuffle output.</summary>
    public bool UsesShuffleService { get; init; }

    /// <summary>The arguments after <c>dotnet Frames.Cluster.dll</c>. They hold no secret.</summary>
    /// <param name="executorId">Unique within the application, and never used again.</param>
    /// <param name="cores">How many tasks it runs at once.</param>
    public string[] Arguments(string executorId, int cores) =>
        [Command, Driver.ToString(), executorId, Text(cores), Text(MemoryBytes), Text((long)Timeout.TotalSeconds)];

    /// <summary>All variables of an executor's environment, the key among them.</summary>
    public Dictionary<string, string> Variables() => new(Environment) { [KeyVariable] = Key };

    /// <summary>Leaves out the key, so that it cannot reach a log.</summary>
    public override string ToString() => AppId;

    private static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);
}
