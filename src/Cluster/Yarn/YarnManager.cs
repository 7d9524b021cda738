using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Cluster.Submission;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;
using static System.FormattableString;

namespace Frames.Cluster.Yarn;

/// <summary>
/// The master <c>yarn</c>. An application's executors are one YARN service, whose own master replaces lost containers;
/// an executor's id is its container's. The driver keeps renewing the service's lifetime, so the service ends by itself
/// if the driver dies. A driver in cluster mode is another service.
/// </summary>
internal sealed class YarnManager : PollingManager
{
    private const string Executor = "executor";

    /// <summary>Scratch files go in the container's own folder, which YARN removes with it.</summary>
    private const string UseContainerFolder = "mkdir -p tmp && export TMPDIR=\"$PWD/tmp\"";

    private static readonly string[] ConfVariables = ["HADOOP_CONF_DIR", "YARN_CONF_DIR"];

    private readonly FramesConf _conf;
    private readonly HadoopConf _hadoop;
    private readonly string _user;
    private readonly YarnServices _yarn;
    private readonly Dictionary<string, string> _instanceOfContainer = [];
    private readonly HashSet<string> _decommissioned = [];
    private readonly Stopwatch _sinceRenewal = new();
    private string? _service;
    private TimeSpan _lifetime;

    public YarnManager(FramesConf conf)
    {
        _conf = conf;
        _hadoop = new(ConfVariables.Select(Environment.GetEnvironmentVariable).OfType<string>(), conf);
        _user = Environment.GetEnvironmentVariable("HADOOP_USER_NAME") ?? Environment.UserName;
        _yarn = new(conf, _hadoop, _user);
        Containers.Unhonoured(conf, "spark.yarn.", YarnSettings.All, YarnSettings.DriverEnvironmentPrefix).ToList()
            .ForEach(Warn);
    }

    public override Setting<bool> WaitsForDriver => YarnSettings.Wait;

    public override string DriverHost => Address.Of(_hadoop.ResourceManagers()[0]).LocalHostFacing();

    public override (long Losses, string Setting)? LossLimit(int executors) => (
        _conf.Get(YarnSettings.MostExecutorFailures) is > 0 and var set ? set : Math.Max(3, 2L * executors),
        YarnSettings.MostExecutorFailures.Key);

    public override string Submit(DriverSpec driver)
    {
        var run = $"{_yarn.Command} {DriverSpec.Command} resources/bundle.zip";
        var variables = _conf.WithPrefix(YarnSettings.DriverEnvironmentPrefix);
        variables["HADOOP_USER_NAME"] = _user;
        var script = Containers.Script(
            variables,
            UseContainerFolder,
            "unset YARN_CONF_DIR; export HADOOP_CONF_DIR=\"$PWD/resources\"",
            Invariant($"attempts={(driver.Supervise ? int.MaxValue : _conf.Get(YarnSettings.Attempts))}"),
            $"until {run}; do code=$?; [ $((attempts -= 1)) -gt 0 ] || exit $code; done");
        var memory = Containers.Megabytes(driver.MemoryBytes, _conf.Get(Containers.DriverOverhead));
        var component = new YarnComponent(
            "driver", script, 1, driver.Cores, memory, _conf.Get(YarnSettings.DriverLabel))
        {
            Files = { ["bundle.zip"] = driver.Bundle, ["yarn-site.xml"] = Encoding.UTF8.GetBytes(_hadoop.ToXml()) },
        };

        // Until YARN has taken it, the service is ours to remove.
        _yarn.Create(_service = Containers.UniqueName(driver.Name), component, lifetime: null);
        var id = $"{_yarn.Get(_service)?["id"]}";
        _service = null;
        return id;
    }

    /// <summary>Whoever first sees that a driver has ended removes its service and its staged files.</summary>
    public override DriverStatus Status(string submissionId)
    {
        if (Application(submissionId) is not { } app)
        {
            return new(DriverState.Unknown);
        }

        var state = ($"{app["state"]}", $"{app["finalStatus"]}") switch
        {
            ("RUNNING", _) => DriverState.Running,
            ("FINISHED", "SUCCEEDED") => DriverState.Finished,
            ("KILLED", _) or ("FINISHED", "KILLED") => DriverState.Killed,
            ("FAILED" or "FINISHED", _) => DriverState.Failed,
            _ => DriverState.Submitted,
        };
        var status = new DriverStatus(state, Details: $"{app["diagnostics"]}");
        if (status.HasEnded && $"{app["name"]}" is var service && Containers.IsOurName(service))
        {
            _yarn.Destroy(service);
        }

        return status;
    }

    public override void Kill(string submissionId) =>
        _yarn.ResourceManagers.Send(
            HttpMethod.Put, $"{ApplicationPath(submissionId)}/state", new JsonObject { ["state"] = "KILLED" });

    protected override void Register(ExecutorSpec spec, int executors)
    {
        const string Id = "\0";
        var words = spec.Arguments(Id, spec.Cores ?? 1)
            .Select(word => word == Id ? "\"$CONTAINER_ID\"" : Containers.Quote(word));
        var script =
            Containers.Script(spec.Variables(), UseContainerFolder, $"exec {_yarn.Command} {string.Join(' ', words)}");
        var memory = Containers.Megabytes(spec.MemoryBytes, _conf.Get(Containers.ExecutorOverhead));
        var component = new YarnComponent(
            Executor,
            script,
            executors,
            spec.Cores ?? 1,
            memory,
            _conf.Get(YarnSettings.ExecutorLabel))
        { Restarts = true };
        _lifetime = (2 * spec.Timeout) + TimeSpan.FromMinutes(1);
        _yarn.Create(_service = Containers.UniqueName(spec.AppName), component, _lifetime);
        _sinceRenewal.Start();
    }

    protected override void Reconcile(int target, IManagerEvents events)
    {
        var service = _yarn.Get(_service!);
        if (service is null || $"{service["state"]}" is "FAILED" or "STOPPED")
        {
            var diagnostics = service?["id"] is { } id ? Application($"{id}")?["diagnostics"] : null;
            throw new FramesException(
                "APPLICATION_KILLED", $"YARN has ended the executors' service {_service}. {diagnostics}");
        }

        if (_sinceRenewal.Elapsed > _lifetime / 8)
        {
            _yarn.Update(_service!, new() { ["lifetime"] = (long)_lifetime.TotalSeconds });
            _sinceRenewal.Restart();
        }

        // Until the service's own master runs, it lists no containers and takes no changes.
        if ($"{service["state"]}" != "ACCEPTED" && service["components"]?[0] is { } component)
        {
            Notice(component["containers"]?.AsArray() ?? [], events);
            if ((long?)component["number_of_containers"] < target)
            {
                _yarn.Update($"{_service}/components/{Executor}", new() { ["number_of_containers"] = target });
            }
        }
    }

    /// <summary>
    /// Decommissioning ends an instance for good, also if YARN has just given it a new container, and lowers the
    /// component's number by one.
    /// </summary>
    protected override void Stop(string executorId)
    {
        if (_instanceOfContainer.TryGetValue(executorId, out var instance))
        {
            var component =
                new JsonObject { ["name"] = Executor, ["decommissioned_instances"] = new JsonArray(instance) };
            _yarn.Update(_service!, new() { ["name"] = _service, ["components"] = new JsonArray(component) });
            _instanceOfContainer.Remove(executorId);
            _decommissioned.Add(instance);
        }
    }

    protected override void Close()
    {
        using (_yarn)
        {
            if (Interlocked.Exchange(ref _service, null) is { } service)
            {
                _yarn.Destroy(service);
            }
        }
    }

    private static string ApplicationPath(string id) => $"/ws/v1/cluster/apps/{Uri.EscapeDataString(id)}";

    private JsonNode? Application(string id) =>
        _yarn.ResourceManagers.Send(HttpMethod.Get, ApplicationPath(id))?["app"];

    private void Notice(JsonArray containers, IManagerEvents events)
    {
        var present = containers.ToDictionary(container => $"{container!["id"]}", container =>
            $"{container!["component_instance_name"]}");
        foreach (var id in _instanceOfContainer.Keys.Except(present.Keys).ToList())
        {
            _instanceOfContainer.Remove(id);
            events.ExecutorEnded(id, $"YARN ended its container. See: yarn logs -containerId {id}");
        }

        foreach (var (id, instance) in present.Where(container => !_decommissioned.Contains(container.Value)))
        {
            _instanceOfContainer[id] = instance;
        }
    }
}
