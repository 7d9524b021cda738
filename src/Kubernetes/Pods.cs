using Frames.Cluster.Managers;
using k8s;
using k8s.Models;
using YamlDotNet.Core;
using static System.FormattableString;

namespace Frames.Kubernetes;

/// <summary>Describes pods, and reads what has become of them.</summary>
internal static class Pods
{
    public const string AppLabel = "frames-app";
    public const string ExecutorLabel = "frames-executor";
    public const string Program = "/opt/frames/Frames.Cluster.dll";

    private const string WorkFolder = "/var/frames/work";

    /// <summary>The reasons for which a container waits in vain.</summary>
    private static readonly string[] Hopeless =
        [
            "ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName", "CreateContainerConfigError",
            "CreateContainerError"
        ];

    /// <summary>A pod from the role's template and settings. The caller gives its first container a command.</summary>
    public static V1Pod Describe(
        KubernetesSettings.RoleSettings role, FramesConf conf, string name, string app, int cores, long megabytes)
    {
        var pod = Template(conf.Get(role.Template));
        var (metadata, spec) = (pod.Metadata ??= new(), pod.Spec ??= new());
        (metadata.Name, metadata.NamespaceProperty, spec.RestartPolicy) =
            (name, conf.Get(KubernetesSettings.Namespace), "Never");
        metadata.Labels = Merge(
            metadata.Labels,
            conf.WithPrefix(role.LabelPrefix),
            new() { [AppLabel] = app, ["frames-role"] = role.Role });
        metadata.Annotations = Merge(metadata.Annotations, conf.WithPrefix(role.AnnotationPrefix));
        spec.NodeSelector = Merge(
            spec.NodeSelector,
            conf.WithPrefix(KubernetesSettings.NodeSelectorPrefix),
            conf.WithPrefix(role.OwnNodeSelectorPrefix));
        spec.ServiceAccountName = Given(conf.Get(role.Account)) ?? spec.ServiceAccountName;
        var secrets = conf.Get(KubernetesSettings.PullSecrets)
            .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        spec.ImagePullSecrets =
            [.. spec.ImagePullSecrets ?? [], .. secrets.Select(secret => new V1LocalObjectReference { Name = secret })];

        var container = (spec.Containers is [_, ..] ? spec.Containers : spec.Containers = [new()])[0];
        container.Name ??= role.Role;
        container.Image = Given(conf.Get(role.OwnImage)) ?? Given(conf.Get(KubernetesSettings.Image)) ?? container.Image
            ?? throw new FramesException(
                "INVALID_CONF_VALUE", $"Name an image that has Frames in {KubernetesSettings.Image.Key}.");
        container.ImagePullPolicy = conf.Get(KubernetesSettings.PullPolicy);
        container.WorkingDir = WorkFolder;
        container.Env = [.. container.Env ?? [], new() { Name = "TMPDIR", Value = WorkFolder }];
        Mount(pod, new() { Name = "frames-work", EmptyDir = new() }, WorkFolder);

        var resources = container.Resources ??= new();
        (resources.Requests, resources.Limits) = (Merge(resources.Requests), Merge(resources.Limits));
        resources.Requests["memory"] = resources.Limits["memory"] = new(Invariant($"{megabytes}Mi"));
        resources.Requests["cpu"] = new(Given(conf.Get(role.CpuRequest)) ?? Invariant($"{cores}"));
        if (Given(conf.Get(role.CpuLimit)) is { } limit)
        {
            resources.Limits["cpu"] = new(limit);
        }

        return pod;
    }

    public static void Mount(V1Pod pod, V1Volume volume, string path)
    {
        var container = pod.Spec.Containers[0];
        pod.Spec.Volumes = [.. pod.Spec.Volumes ?? [], volume];
        container.VolumeMounts = [.. container.VolumeMounts ?? [], new() { Name = volume.Name, MountPath = path }];
    }

    /// <summary>What makes Kubernetes delete an object when a pod goes.</summary>
    public static V1OwnerReference[] OwnedBy(V1Pod? owner) =>
        owner is null
            ? []
            : [new() { ApiVersion = "v1", Kind = "Pod", Name = owner.Name(), Uid = owner.Uid(), Controller = true }];

    public static V1ContainerState? StateOf(V1Pod pod) =>
        pod.Status?.ContainerStatuses?.FirstOrDefault(status => status.Name == pod.Spec.Containers[0].Name)?.State;

    /// <summary>Why a pod has ended or will never start, or null if it is running or may yet.</summary>
    public static string? WhyEnded(V1Pod pod) => (pod.Status, StateOf(pod)) switch
    {
        ({ Phase: "Failed", Reason: { } reason }, _) => $"Its pod {pod.Name()} failed: {reason}. {pod.Status.Message}",
        (_, { Terminated: { Reason: "OOMKilled" } }) =>
            $"Its pod {pod.Name()} ran out of memory (OOMKilled). "
            + $"Raise its memory or {Containers.ExecutorOverhead.Key}.",
        (_, { Terminated: { } end }) =>
            Invariant($"Its pod {pod.Name()} ended with exit code {end.ExitCode}. {end.Message}"),
        (_, { Waiting: { } wait }) when Hopeless.Contains(wait.Reason) =>
            $"Its pod {pod.Name()} cannot start: {wait.Reason}. {wait.Message}",
        ({ Phase: "Failed" or "Succeeded" }, _) => $"Its pod {pod.Name()} has ended.",
        _ => null,
    };

    /// <summary>Why the scheduler finds no node for a pod, if it has said.</summary>
    public static string? WhyPending(V1Pod pod) =>
        pod.Status?.Conditions?.FirstOrDefault(condition => condition.Reason == "Unschedulable")?.Message;

    private static string? Given(string value) => value is "" ? null : value;

    private static Dictionary<string, T> Merge<T>(
        IDictionary<string, T>? first, params Dictionary<string, T>[] later) =>
        later.SelectMany(each => each)
            .Reverse()
            .Concat(first ?? new Dictionary<string, T>())
            .DistinctBy(pair => pair.Key)
            .ToDictionary();

    private static V1Pod Template(string path)
    {
        try
        {
            return path is "" ? new() : KubernetesYaml.Deserialize<V1Pod>(File.ReadAllText(path)) ?? new();
        }
        catch (Exception cause) when (cause is IOException or YamlException or UnauthorizedAccessException)
        {
            throw new FramesException(
                "INVALID_CONF_VALUE", $"The pod template {path} cannot be read. {cause.Message}", cause);
        }
    }
}
