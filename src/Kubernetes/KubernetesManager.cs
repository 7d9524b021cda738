using System.Text;
using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Cluster.Submission;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;
using k8s;
using k8s.Models;

namespace Frames.Kubernetes;

/// <summary>
/// The master <c>k8s://server</c>: each executor is a pod, and its environment, the key included, is one Secret. If the
/// driver runs in a pod, that pod owns them all, so Kubernetes removes them with it.
/// </summary>
internal sealed class KubernetesManager : OneByOneManager
{
    private readonly FramesConf _conf;
    private readonly ApiServer _api;
    private readonly string _namespace;
    private (ExecutorSpec Spec, V1OwnerReference[] Owner, PodWatch Watch)? _app;
    private string? _lastWarning;

    public KubernetesManager(string master, FramesConf conf)
    {
        (_conf, _api, _namespace) = (conf, new(master, conf), conf.Get(KubernetesSettings.Namespace));
        Containers.Unhonoured(conf, KubernetesSettings.Prefix, KubernetesSettings.All, KubernetesSettings.Prefixes)
            .ToList().ForEach(Warn);
    }

    public override Setting<bool> WaitsForDriver => KubernetesSettings.Wait;

    public override string DriverHost =>
        Environment.GetEnvironmentVariable(DriverPods.AddressVariable) ?? Address.Of(_api.Address).LocalHostFacing();

    public override string Submit(DriverSpec driver) => new DriverPods(_api, _conf).Submit(driver);

    public override DriverStatus Status(string submissionId) => new DriverPods(_api, _conf).Status(submissionId);

    public override void Kill(string submissionId) => new DriverPods(_api, _conf).Kill(submissionId);

    protected override void Register(ExecutorSpec spec, int executors)
    {
        // A missing image or a broken template is reported before anything is made.
        Describe(spec, "0", []);
        var driverPod = Environment.GetEnvironmentVariable(DriverPods.NameVariable)
            ?? _conf.Get(KubernetesSettings.DriverPod);
        var owner = Pods.OwnedBy(driverPod is ""
            ? null
            : _api.Call(core => core.ReadNamespacedPodAsync(driverPod, _namespace)));
        var secret = new V1Secret
        {
            Metadata = new() { Name = spec.AppId, OwnerReferences = owner },
            Immutable = true,
            Data = spec.Variables()
                .ToDictionary(variable => variable.Key, variable => Encoding.UTF8.GetBytes(variable.Value)),
        };
        _api.Call(core => core.CreateNamespacedSecretAsync(secret, _namespace));
        _app = (spec, owner, new(_api, _namespace, Selector(spec), Wake));
    }

    protected override void Launch(string executorId)
    {
        var (spec, owner, watch) = _app!.Value;
        watch.Expect(_api.Call(core => core.CreateNamespacedPodAsync(Describe(spec, executorId, owner), _namespace))!);
    }

    protected override IEnumerable<(string Id, string Reason)> FindEnded(IReadOnlySet<string> live)
    {
        var (spec, _, watch) = _app!.Value;
        foreach (var id in live)
        {
            var pod = watch.Find(PodName(spec, id));
            if ((pod is null ? $"Its pod {PodName(spec, id)} was deleted." : Pods.WhyEnded(pod)) is { } reason)
            {
                yield return (id, reason.TrimEnd());
            }
            else if (Pods.WhyPending(pod!) is { } pending && pending != _lastWarning)
            {
                Warn($"An executor's pod waits for a node. {_lastWarning = pending}");
            }
        }
    }

    protected override void Stop(string executorId) =>
        _api.Call(core => core.DeleteNamespacedPodAsync(PodName(_app!.Value.Spec, executorId), _namespace));

    protected override void Close()
    {
        using (_api)
        {
            if (_app is var (spec, _, watch))
            {
                _app = null;
                watch.Dispose();
                _api.Call(core => core.DeleteCollectionNamespacedPodAsync(_namespace, labelSelector: Selector(spec)));
                _api.Call(core => core.DeleteNamespacedSecretAsync(spec.AppId, _namespace));
            }
        }
    }

    private static string Selector(ExecutorSpec spec) => $"{Pods.AppLabel}={spec.AppId}";

    private static string PodName(ExecutorSpec spec, string executorId) => $"{spec.AppId}-exec-{executorId}";

    private V1Pod Describe(ExecutorSpec spec, string executorId, V1OwnerReference[] owner)
    {
        var memory = Containers.Megabytes(spec.MemoryBytes, _conf.Get(Containers.ExecutorOverhead));
        var pod = Pods.Describe(
            KubernetesSettings.Executor, _conf, PodName(spec, executorId), spec.AppId, spec.Cores ?? 1, memory);
        pod.Metadata.Labels[Pods.ExecutorLabel] = executorId;
        pod.Metadata.OwnerReferences = owner;
        var container = pod.Spec.Containers[0];
        (container.Command, container.Args) = (["dotnet", Pods.Program], spec.Arguments(executorId, spec.Cores ?? 1));
        container.EnvFrom = [.. container.EnvFrom ?? [], new() { SecretRef = new() { Name = spec.AppId } }];
        return pod;
    }
}
