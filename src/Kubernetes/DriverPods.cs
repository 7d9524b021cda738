using Frames.Cluster.Managers;
using Frames.Cluster.Submission;
using k8s;
using k8s.Models;
using static System.FormattableString;

namespace Frames.Kubernetes;

/// <summary>
/// Runs drivers as pods. The program travels in Secrets that the pod owns, in as many parts as their size limit needs,
/// so no registry or shared storage has to hold it. A submission's id is <c>namespace:pod</c>.
/// </summary>
internal sealed class DriverPods(ApiServer api, FramesConf conf)
{
    public const string NameVariable = "FRAMES_POD_NAME";
    public const string AddressVariable = "FRAMES_POD_IP";

    private const string BundleFolder = "/var/frames/bundle";
    private const int PartBytes = 1000 * 1000;
    private const int MostParts = 64;

    public string Submit(DriverSpec driver)
    {
        var parts = driver.Bundle.Chunk(PartBytes).ToList();
        if (parts.Count > MostParts)
        {
            throw new FramesException(
                "APPLICATION_TOO_LARGE",
                $"The application is over {MostParts} MB when packed. Put its large files in the image.");
        }

        var (space, name) = (conf.Get(KubernetesSettings.Namespace), Containers.UniqueName(driver.Name));
        string[] secrets = [.. parts.Select((_, i) => Invariant($"{name}-{i:D2}"))];

        // The pod waits for its volume, so it can be made first, and own the parts.
        var pod = api.Call(core => core.CreateNamespacedPodAsync(Describe(driver, name, secrets), space))!;
        try
        {
            foreach (var (secret, part) in secrets.Zip(parts))
            {
                var metadata = new V1ObjectMeta { Name = secret, OwnerReferences = Pods.OwnedBy(pod) };
                var body = new V1Secret
                {
                    Metadata = metadata,
                    Immutable = true,
                    Data = new Dictionary<string, byte[]> { [secret] = part }
                };
                api.Call(core => core.CreateNamespacedSecretAsync(body, space));
            }
        }
        catch (FramesException)
        {
            Kill(name);
            throw;
        }

        return $"{space}:{name}";
    }

    public DriverStatus Status(string id)
    {
        var (space, name) = Parse(id);
        if (api.Call(core => core.ReadNamespacedPodAsync(name, space)) is not { } pod)
        {
            return new(DriverState.Unknown, Details: "There is no such pod.");
        }

        var exitCode = Pods.StateOf(pod)?.Terminated?.ExitCode;
        var isRestarting = pod.Spec.RestartPolicy == "OnFailure" && exitCode is not (null or 0);
        return pod.DeletionTimestamp() is not null ? new(DriverState.Killed)
            : !isRestarting && Pods.WhyEnded(pod) is { } reason
                ? new(exitCode == 0 ? DriverState.Finished : DriverState.Failed, exitCode, reason)
                : pod.Status?.Phase == "Running"
                    ? new(DriverState.Running, Details: $"See: kubectl logs -n {space} {name}")
                    : new(DriverState.Submitted, Details: Pods.WhyPending(pod) ?? "");
    }

    public void Kill(string id)
    {
        var (space, name) = Parse(id);
        api.Call(core => core.DeleteNamespacedPodAsync(name, space));
    }

    private static V1EnvVar FromField(string name, string field) =>
        new() { Name = name, ValueFrom = new() { FieldRef = new() { FieldPath = field } } };

    private (string Space, string Name) Parse(string id) =>
        id.Split(':', 2) is [var space, var name] ? (space, name) : (conf.Get(KubernetesSettings.Namespace), id);

    private V1Pod Describe(DriverSpec driver, string name, string[] secrets)
    {
        var memory = Containers.Megabytes(driver.MemoryBytes, conf.Get(Containers.DriverOverhead));
        var pod = Pods.Describe(KubernetesSettings.Driver, conf, name, name, driver.Cores, memory);
        pod.Spec.RestartPolicy = driver.Supervise ? "OnFailure" : "Never";
        var sources = secrets.Select(secret => new V1VolumeProjection { Secret = new() { Name = secret } });
        Pods.Mount(pod, new() { Name = "frames-bundle", Projected = new() { Sources = [.. sources] } }, BundleFolder);

        var container = pod.Spec.Containers[0];
        container.Command =
        [
            "sh",
            "-c",
            $"cat {BundleFolder}/frames-* > bundle.zip && exec dotnet {Pods.Program} {DriverSpec.Command} bundle.zip"
        ];
        container.Args = null;
        container.Env =
        [
            .. container.Env,
            .. conf.WithPrefix(KubernetesSettings.DriverEnvironmentPrefix)
                .Select(each => new V1EnvVar { Name = each.Key, Value = each.Value }),
            FromField(NameVariable, "metadata.name"),
            FromField(AddressVariable, "status.podIP"),
        ];
        return pod;
    }
}
