using System.Collections.Concurrent;
using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Cluster.Submission;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;
using Frames.Core.IO;

namespace Frames.Cluster.Standalone;

/// <summary>How a worker is started.</summary>
/// <param name="Masters">The cluster's URL.</param>
/// <param name="Host">This machine's name, or null for the address that faces the master.</param>
/// <param name="Cores">The cores that it offers.</param>
/// <param name="MemoryBytes">The memory that it offers.</param>
/// <param name="Folder">Where each process gets a folder for its logs.</param>
internal sealed record WorkerOptions(string Masters, string? Host, int Cores, long MemoryBytes, string Folder);

/// <summary>
/// The standalone worker. It calls the active master, and runs the executors and drivers that it is told to.
/// They go on while there is no master, and end if the worker does.
/// </summary>
internal sealed class Worker : IDisposable
{
    internal static readonly Setting<TimeSpan> FolderLifetime = Setting.Duration(
        "spark.worker.cleanup.appDataTtl",
        "7d",
        "How long a worker keeps the folder of an application that has ended.");

    internal static readonly Setting<TimeSpan> CleanupInterval = Setting.Duration(
        "spark.worker.cleanup.interval", "30min", "How often a worker looks for folders to remove.");

    private const int MaxRememberedEnds = 200;
    private const string OwnFolderMarker = ".frames-work";

    private readonly Lock _lock = new();
    private readonly Dictionary<ProcessId, (StartProcess Order, ChildProcess Child)> _running = [];
    private readonly Queue<ProcessEnded> _ended = new();
    private readonly ConcurrentDictionary<string, ShuffleService> _services = new();
    private readonly WorkerOptions _options;
    private readonly FramesConf _conf;
    private readonly TextWriter _log;
    private readonly MasterClient _client;
    private readonly Timer _cleanup;
    private readonly string _host;
    private readonly string _id;
    private Link? _master;

    public Worker(WorkerOptions options, FramesConf conf, TextWriter log)
    {
        (_options, _conf, _log) =
            (options with { Folder = Directory.CreateDirectory(options.Folder).FullName }, conf, log);
        _client = new MasterClient(options.Masters, conf);
        _host = options.Host ?? _client.Masters[0].LocalHostFacing();
        _id = $"{_host}-{Random.Shared.Next():x8}";
        var lifetime = conf.Get(FolderLifetime);
        _cleanup = new Timer(_ => RemoveOldFolders(lifetime), null, TimeSpan.Zero, conf.Get(CleanupInterval));
        log.WriteLine(
            $"Worker {_id} is looking for its master at {options.Masters}, with the key in {_client.KeyFile}.");
        _ = Task.Run(() => _client.Attend(null, Hello, Connected, Obey));
    }

    public void Dispose()
    {
        _cleanup.Dispose();
        _client.Dispose();
        Task[] stopping;
        lock (_lock)
        {
            stopping = [.. _running.Values.Select(process => Task.Run(process.Child.StopAsync))];
        }

        Task.WaitAll(stopping);
        _services.Keys.ToList().ForEach(EndService);
    }

    private WorkerHello Hello()
    {
        lock (_lock)
        {
            return new(
                _id,
                _host,
                _options.Cores,
                _options.MemoryBytes,
                [.. _running.Values.Select(process => process.Order)],
                [.. _ended]);
        }
    }

    // A process may have ended between the hello and its answer. Hearing of an end twice does no harm.
    private void Connected(Link? master)
    {
        lock (_lock)
        {
            _master = master;
            _ended.ToList().ForEach(ended => master?.Send(ended));
            _log.WriteLine(master is null
                ? "The master is gone. Looking for an active one."
                : "Registered with the master.");
        }
    }

    private void Obey(Message message)
    {
        lock (_lock)
        {
            if (message is StopProcess stop)
            {
                _ = _running.GetValueOrDefault(stop.Id).Child?.StopAsync();
            }
            else if (message is StartProcess order)
            {
                try
                {
                    var child = Start(order);
                    _running.Add(order.Id, (order, child));
                    _ = child.Exit.ContinueWith(exit => OnExit(order, exit.Result), TaskScheduler.Default);
                }
                catch (Exception error) when (error is FramesException or IOException or UnauthorizedAccessException)
                {
                    ReportSoon(new ProcessEnded(order.Id, null, $"Worker {_id} cannot start it. {error.Message}"));
                }
            }
        }
    }

    private ChildProcess Start(StartProcess order)
    {
        var appFolder = SafePaths.Inside(_options.Folder, order.Id.AppId);
        PrivateFile.CreateFolder(appFolder);
        var folder = Directory.CreateDirectory(SafePaths.Inside(appFolder, order.Id.Name)).FullName;
        File.WriteAllBytes(Path.Combine(appFolder, OwnFolderMarker), []);
        _log.WriteLine($"Starting {(order.Driver is null ? "an executor" : "a driver")} in {folder}.");
        if (order.Executor is { } executor)
        {
            var variables = executor.Variables();
            if (executor.UsesShuffleService)
            {
                variables[ShuffleService.Variable] = ServiceOf(executor).Contact;
            }

            return new ChildProcess(executor.Arguments(order.Id.Name, order.Cores), variables, folder);
        }

        var bundle = Path.Combine(folder, "bundle.zip");
        PrivateFile.Write(bundle, order.Driver!.Bundle);
        return new ChildProcess(
            [DriverSpec.Command, bundle],
            new Dictionary<string, string> { [KeyFiles.Variable] = _client.KeyFile },
            folder);
    }

    private ShuffleService ServiceOf(ExecutorSpec app)
    {
        if (!_services.TryGetValue(app.AppId, out var service))
        {
            _services[app.AppId] = service = new ShuffleService(app);
            _ = service.Ended.ContinueWith(_ => EndService(app.AppId), TaskScheduler.Default);
        }

        return service;
    }

    private void EndService(string appId)
    {
        _services.TryRemove(appId, out var service);
        service?.Dispose();
    }

    private void OnExit(StartProcess order, int exitCode)
    {
        // Opening a scratch space removes what killed processes have left there.
        new ScratchSpace(new FramesConf()
            .Set(ScratchSpace.LocalDir.Key, order.Executor?.LocalDir ?? _conf.Get(ScratchSpace.LocalDir))).Dispose();
        var folder = Path.Combine(_options.Folder, order.Id.AppId, order.Id.Name);
        var ended = new ProcessEnded(
            order.Id, exitCode, $"It ended with exit code {exitCode}. Its logs are in {folder} on {_host}.");
        if (order.Driver is not null && exitCode != 0)
        {
            ReportSoon(ended);
        }
        else
        {
            Report(ended);
        }
    }

    // The master starts a replacement at once, so the pause keeps what always fails from spinning.
    private void ReportSoon(ProcessEnded ended) =>
        _ = Task.Delay(TimeSpan.FromSeconds(1)).ContinueWith(_ => Report(ended), TaskScheduler.Default);

    private void Report(ProcessEnded ended)
    {
        lock (_lock)
        {
            _log.WriteLine($"{ended.Id.AppId}/{ended.Id.Name}: {ended.Reason}");
            _running.Remove(ended.Id);
            _ended.Enqueue(ended);
            while (_ended.Count > MaxRememberedEnds)
            {
                _ended.Dequeue();
            }

            _master?.Send(ended);
        }
    }

    /// <summary>
    /// Removes only folders that a worker made, in which nothing runs and nothing has changed for long.
    /// </summary>
    private void RemoveOldFolders(TimeSpan lifetime)
    {
        lock (_lock)
        {
            try
            {
                foreach (var folder in new DirectoryInfo(_options.Folder).GetDirectories().Where(folder =>
                    File.Exists(Path.Combine(folder.FullName, OwnFolderMarker))
                    && !_running.Keys.Any(id => id.AppId == folder.Name)
                    && folder.EnumerateFiles("*", SearchOption.AllDirectories)
                        .All(file => DateTime.UtcNow - file.LastWriteTimeUtc > lifetime)))
                {
                    folder.Delete(recursive: true);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                _log.WriteLine($"Cannot clean {_options.Folder}. {error.Message}");
            }
        }
    }
}
