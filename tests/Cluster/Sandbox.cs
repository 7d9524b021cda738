using Frames.Cluster.Tests;

namespace Frames.Core.Tests;

/// <summary>
/// Stands in for the sandbox of Core's tests, with two executor processes. Tests that set nothing share one pair, with
/// little memory, which ends with this process.
/// </summary>
internal sealed class Sandbox : IDisposable
{
    public const int Seeds = 3;

    private static readonly Lazy<FramesContext> Shared = new(() => new FramesContext(NewConf()));

    private readonly bool _isShared;
    private bool _disposed;

    /// <param name="settings">Each is <c>key=value</c>. The driver's memory is also that of each executor.</param>
    public Sandbox(params string[] settings)
    {
        var conf = settings.Select(setting => setting.Replace("driver.memory", "executor.memory").Split('=', 2))
            .Aggregate(NewConf().Set("spark.local.dir", PathOf("local")), (all, pair) => all.Set(pair[0], pair[1]));
        _isShared = settings.Length == 0;
        Context = _isShared ? Shared.Value : new FramesContext(conf);
    }

    public static TimeSpan Patience => Processes.Patience;

    public string Folder { get; } = Directory.CreateTempSubdirectory("frames-test-").FullName;

    public FramesContext Context { get; }

    public bool HoldsNothing => ScratchFiles().All(path => path.EndsWith(".lock", StringComparison.Ordinal));

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string[] ScratchFiles(string pattern = "*") => Directory.Exists(PathOf("local"))
        ? Directory.GetFiles(PathOf("local"), pattern, SearchOption.AllDirectories)
        : [];

    public List<TEvent> Record<TEvent>()
    {
        List<TEvent> events = [];
        Context.Events.Subscribe(posted => events.AddRange(_disposed ? [] : new[] { posted }.OfType<TEvent>()));
        return events;
    }

    public void Dispose()
    {
        _disposed = true;
        if (!_isShared)
        {
            Context.Dispose();
        }

        var files = ScratchFiles();
        Directory.Delete(Folder, recursive: true);
        Assert.Empty(files);
    }

    private static FramesConf NewConf() =>
        new FramesConf().SetMaster("local-cluster[2,1,1]").Set("spark.network.timeout", "10min");
}
