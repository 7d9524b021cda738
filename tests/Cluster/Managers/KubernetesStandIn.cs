using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using Microsoft.AspNetCore.Http;

namespace Frames.Cluster.Tests.Managers;

/// <summary>
/// An API server and one node, for pods and Secrets in one namespace. It allows only the verbs of the role that we
/// ship. The image <see cref="Image"/> is this test's own folder.
/// </summary>
internal sealed partial class KubernetesStandIn : StandIn
{
    public const string Image = "frames:test";
    public const string Namespace = "analytics";

    private const string Token = "test-token";

    private readonly V1Role _role = KubernetesYaml.LoadAllFromString(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "rbac.yaml"))).OfType<V1Role>().Single();
    private readonly Dictionary<string, Process> _running = [];
    private readonly List<(V1Pod Pod, string Line)> _events = [];
    private readonly string _address;
    private int _oldestVersion;

    public KubernetesStandIn() => _address = Serve(Route);

    public Dictionary<string, V1Pod> Pods { get; } = [];

    public Dictionary<string, V1Secret> Secrets { get; } = [];

    /// <summary>Every pod that was ever made.</summary>
    public List<V1Pod> Created { get; } = [];

    public int PodQuota { get; set; } = int.MaxValue;

    public FramesConf Conf() => new FramesConf().SetMaster($"k8s://http://{_address}")
        .Set("spark.kubernetes.authenticate.oauthToken", Token)
        .Set("spark.kubernetes.namespace", Namespace)
        .Set("spark.kubernetes.container.image", Image);

    /// <summary>
    /// Evicts a pod and forgets all events so far, so that a watcher learns of it only from a new list.
    /// </summary>
    public void EvictUnseen(string name)
    {
        lock (Gate)
        {
            var pod = Pods[name];
            pod.Status = new() { Phase = "Failed", Reason = "Evicted", Message = "The node was low on memory." };
            _running.Remove(name, out var process);
            process!.Kill(entireProcessTree: true);
            Publish("MODIFIED", pod);
            _oldestVersion = _events.Count;
        }
    }

    private static IResult Failure(int code, string message) => Json(Status(code, message), code);

    private static JsonObject Status(int code, string message) =>
        new()
        {
            ["apiVersion"] = "v1",
            ["kind"] = "Status",
            ["status"] = code < 400 ? "Success" : "Failure",
            ["code"] = code,
            ["message"] = message
        };

    private static IResult Send<T>(T body, int status = 200) =>
        Json(JsonNode.Parse(KubernetesJson.Serialize(body))!, status);

    private static bool Matches(V1Pod pod, HttpRequest request) =>
        $"{request.Query["labelSelector"]}".Split('=') is [var label, var value] && pod.GetLabel(label) == value;

    [GeneratedRegex(@"^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?\z")]
    private static partial Regex DnsLabel();

    private IResult Route(HttpRequest request, byte[] body)
    {
        if (request.Headers.Authorization != $"Bearer {Token}")
        {
            return Failure(401, "Unauthorized");
        }

        if (request.Path.Value!.Split('/') is not ["", "api", "v1", "namespaces", Namespace, var resource, .. var rest])
        {
            return Failure(404, "the namespace was not found");
        }

        var name = rest.SingleOrDefault();
        var verb = (request.Method, name) switch
        {
            ("POST", null) => "create",
            ("GET", null) => request.Query["watch"] == "true" ? "watch" : "list",
            ("GET", _) => "get",
            ("DELETE", _) => name is null ? "deletecollection" : "delete",
            _ => request.Method,
        };
        Require(
            _role.Rules.Any(rule => rule.Resources.Contains(resource) && rule.Verbs.Contains(verb)),
            $"The role may not {verb} {resource}.");
        var selected = Pods.Values.Where(pod => Matches(pod, request)).ToList();
        return (verb, resource) switch
        {
            ("create", "secrets") => Create(KubernetesJson.Deserialize<V1Secret>(Encoding.UTF8.GetString(body))),
            ("delete", "secrets") => Secrets.Remove(name!) ? Json(Status(200, "deleted")) : Failure(404, "not found"),
            ("create", _) => Create(KubernetesJson.Deserialize<V1Pod>(Encoding.UTF8.GetString(body))),
            ("list", _) =>
                Send(new V1PodList { Items = selected, Metadata = new() { ResourceVersion = $"{_events.Count}" } }),
            ("watch", _) => Results.Stream(stream => Watch(request, stream), "application/json"),
            ("deletecollection", _) =>
                Send(new V1PodList { Items = selected.ConvertAll(Delete) }),
            _ when !Pods.ContainsKey(name!) => Failure(404, "not found"),
            _ => Send(verb == "get" ? Pods[name!] : Delete(Pods[name!])),
        };
    }

    private void CheckMetadata(V1ObjectMeta metadata)
    {
        Require(DnsLabel().IsMatch(metadata.Name), "A name is a DNS label.");
        Require(
            (metadata.Labels?.Values ?? []).All(value => value.Length <= 63),
            "A label's value has at most 63 characters.");
        Require((metadata.OwnerReferences ?? []).All(owner => Pods[owner.Name].Uid() == owner.Uid), "An owner exists.");
    }

    private IResult Create(V1Secret secret)
    {
        CheckMetadata(secret.Metadata);
        Require(secret.Data.Values.Sum(value => value.Length) <= 1 << 20, "A Secret holds at most 1 MiB.");
        Secrets.Add(secret.Name(), secret);
        Pods.Values.ToList().ForEach(TryStart);
        return Send(secret, 201);
    }

    private IResult Create(V1Pod pod)
    {
        CheckMetadata(pod.Metadata);
        var container = pod.Spec.Containers[0];
        Require(
            DnsLabel().IsMatch(container.Name) && container.Image is not null,
            "A container has a name and an image.");
        Require(
            container.VolumeMounts.All(mount => pod.Spec.Volumes.Any(volume => volume.Name == mount.Name)),
            "A mount names a volume.");
        Require(
            container.Resources.Requests["memory"].ToInt64() <= container.Resources.Limits["memory"].ToInt64(),
            "A request is within its limit.");
        if (Pods.Count >= PodQuota)
        {
            return Failure(403, $"pods \"{pod.Name()}\" is forbidden: exceeded quota: team");
        }

        (pod.Metadata.Uid, pod.Status) = ($"{Guid.NewGuid()}", new() { Phase = "Pending" });
        Pods.Add(pod.Name(), pod);
        Created.Add(pod);
        Publish("ADDED", pod);
        TryStart(pod);
        return Send(pod, 201);
    }

    private V1Pod Delete(V1Pod pod)
    {
        Pods.Remove(pod.Name());
        _running.GetValueOrDefault(pod.Name())?.Kill(entireProcessTree: true);
        Publish("DELETED", pod);
        bool IsOwned(IMetadata<V1ObjectMeta> item) =>
            item.OwnerReferences()?.Any(owner => owner.Uid == pod.Uid()) == true;
        Pods.Values.Where(IsOwned).ToList().ForEach(owned => Delete(owned));
        Secrets.Values.Where(IsOwned).ToList().ForEach(owned => Secrets.Remove(owned.Name()));
        return pod;
    }

    /// <summary>A pod waits until the Secrets that it needs exist.</summary>
    private void TryStart(V1Pod pod)
    {
        var container = pod.Spec.Containers[0];
        var mounted = pod.Spec.Volumes.SelectMany(volume => volume.Projected?.Sources ?? [])
            .Select(source => source.Secret.Name).ToList();
        var imported = (container.EnvFrom ?? []).Select(source => source.SecretRef.Name).ToList();
        if (pod.Status.Phase != "Pending" || !mounted.Concat(imported).All(Secrets.ContainsKey))
        {
            return;
        }

        if (container.Image != Image)
        {
            Report(
                pod,
                "Pending",
                new() { Waiting = new() { Reason = "ErrImagePull", Message = $"{container.Image} was not found" } });
            return;
        }

        var root = Path.Combine(Folder, pod.Name());
        string OnHost(string text) => text.Replace("/var/frames", root, StringComparison.Ordinal)
            .Replace("/opt/frames/", AppContext.BaseDirectory, StringComparison.Ordinal);
        foreach (var mount in container.VolumeMounts)
        {
            Directory.CreateDirectory(OnHost(mount.MountPath));
            foreach (var file in (pod.Spec.Volumes.Single(v => v.Name == mount.Name).Projected?.Sources ?? [])
                .SelectMany(source => Secrets[source.Secret.Name].Data))
            {
                File.WriteAllBytes(Path.Combine(OnHost(mount.MountPath), file.Key), file.Value);
            }
        }

        var variables = imported.SelectMany(secret => Secrets[secret].Data)
            .ToDictionary(each => each.Key, each => Encoding.UTF8.GetString(each.Value));
        foreach (var variable in container.Env)
        {
            variables[variable.Name] = variable.ValueFrom?.FieldRef.FieldPath switch
            {
                null => OnHost(variable.Value),
                "metadata.name" => pod.Name(),
                "status.podIP" => "127.0.0.1",
                var field => throw new InvalidDataException($"No field is named {field}."),
            };
        }

        _running[pod.Name()] = Launch(
            [.. container.Command.Concat(container.Args ?? []).Select(OnHost)],
            OnHost(container.WorkingDir),
            variables,
            code =>
            {
                if (_running.Remove(pod.Name()) && Pods.ContainsKey(pod.Name()))
                {
                    Report(pod, code == 0 ? "Succeeded" : "Failed", new() { Terminated = new() { ExitCode = code } });
                }
            });
        Report(pod, "Running", new() { Running = new() });
    }

    private void Report(V1Pod pod, string phase, V1ContainerState state)
    {
        pod.Status =
            new() { Phase = phase, ContainerStatuses = [new() { Name = pod.Spec.Containers[0].Name, State = state }] };
        Publish("MODIFIED", pod);
    }

    private void Publish(string type, V1Pod pod)
    {
        (pod.ApiVersion, pod.Kind, pod.Metadata.ResourceVersion) = ("v1", "Pod", $"{_events.Count + 1}");
        _events.Add((pod, $$"""{"type":"{{type}}","object":{{KubernetesJson.Serialize(pod)}}}"""));
    }

    /// <summary>
    /// Streams events for two seconds, and then ends the watch, as a real server does after some minutes.
    /// </summary>
    private async Task Watch(HttpRequest request, Stream stream)
    {
        await using var writer = new StreamWriter(stream);
        var version = int.Parse(request.Query["resourceVersion"]!, CultureInfo.InvariantCulture);
        for (var (round, isExpired) = (0, false); round < 40 && !isExpired; round++)
        {
            string[] lines;
            lock (Gate)
            {
                isExpired = version < _oldestVersion;
                lines = isExpired
                    ? [new JsonObject { ["type"] = "ERROR", ["object"] = Status(410, "too old resource version") }
                        .ToJsonString()]
                    : [.. _events.Skip(version).Where(each => Matches(each.Pod, request)).Select(each => each.Line)];
                version = _events.Count;
            }

            await writer.WriteAsync(string.Concat(lines.Select(line => line + "\n")));
            await writer.FlushAsync();
            await Task.Delay(50);
        }
    }
}
