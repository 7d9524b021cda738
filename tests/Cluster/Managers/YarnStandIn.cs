using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.AspNetCore.Http;

namespace Frames.Cluster.Tests.Managers;

/// <summary>
/// Two ResourceManagers with the Services API, two NameNodes and a DataNode with WebHDFS, and one node. One of each
/// pair is on standby. While it exists, HADOOP_CONF_DIR names its site files.
/// </summary>
internal sealed partial class YarnStandIn : StandIn
{
    private const string FileSystem = "hdfs://lake";

    private readonly Dictionary<string, string?> _environment =
        new[] { "HADOOP_CONF_DIR", "YARN_CONF_DIR" }.ToDictionary(name => name, Environment.GetEnvironmentVariable);

    private readonly string[] _managers;
    private readonly string _dataNode;
    private int _lastContainer;

    public YarnStandIn()
    {
        _managers =
            [Serve((request, body) => Manage(0, request, body)), Serve((request, body) => Manage(1, request, body))];
        _dataNode = Serve(Write);
        Dictionary<string, string> settings = new()
        {
            ["fs.defaultFS"] = FileSystem,
            ["dfs.ha.namenodes.lake"] = "a,b",
            ["dfs.namenode.http-address.lake.a"] = Serve((request, _) => Name(0, request)),
            ["dfs.namenode.http-address.lake.b"] = Serve((request, _) => Name(1, request)),
            ["yarn.resourcemanager.ha.enabled"] = "true",
            ["yarn.resourcemanager.ha.rm-ids"] = "a, b",
            ["yarn.resourcemanager.webapp.address.a"] = _managers[0],
            ["yarn.resourcemanager.webapp.address.b"] = "${second}",
            ["second"] = _managers[1],
        };
        var properties = settings.Select(each =>
            new XElement("property", new XElement("name", each.Key), new XElement("value", each.Value)));
        new XElement("configuration", properties).Save(Path.Combine(Folder, "yarn-site.xml"));
        _environment.Keys.ToList().ForEach(name => Environment.SetEnvironmentVariable(name, Folder));
    }

    /// <summary>Which of each pair is active.</summary>
    public int Active { get; set; } = 1;

    /// <summary>Every service that was ever made.</summary>
    public List<Service> Services { get; } = [];

    public Dictionary<string, byte[]> Files { get; } = [];

    public override void Dispose()
    {
        lock (Gate)
        {
            Services.ForEach(service => End(service, "KILLED"));
        }

        _environment.ToList().ForEach(each => Environment.SetEnvironmentVariable(each.Key, each.Value));
        base.Dispose();
    }

    private static void End(Service service, string finalStatus)
    {
        service.FinalStatus ??= finalStatus;
        service.Containers.Values.ToList().ForEach(container => container.Process.Kill(entireProcessTree: true));
    }

    [GeneratedRegex(@"^[a-z][a-z0-9-]{0,62}\z")]
    private static partial Regex ServiceName();

    private IResult Name(int self, HttpRequest request)
    {
        Require(request.Query.ContainsKey("user.name"), "Without Kerberos, a request names its user.");
        if (self != Active)
        {
            return Json(
                new JsonObject { ["RemoteException"] = new JsonObject { ["exception"] = "StandbyException" } }, 403);
        }

        var path = request.Path.Value!["/webhdfs/v1".Length..];
        switch (request.Method, $"{request.Query["op"]}")
        {
            case ("PUT", "CREATE"):
                return Results.Redirect($"http://{_dataNode}{request.Path}{request.QueryString}", preserveMethod: true);
            case ("DELETE", "DELETE"):
                Files.Keys.Where(file => file.StartsWith(path + "/", StringComparison.Ordinal)).ToList()
                    .ForEach(file => Files.Remove(file));
                break;
            case var operation:
                Require(operation is ("PUT", "MKDIRS") && request.Query["permission"] == "700", "Staging is private.");
                break;
        }

        return Json(new JsonObject { ["boolean"] = true });
    }

    private IResult Write(HttpRequest request, byte[] body)
    {
        Require(request.ContentType == "application/octet-stream", "A file is sent as bytes.");
        Files[request.Path.Value!["/webhdfs/v1".Length..]] = body;
        return Results.StatusCode(201);
    }

    private IResult Manage(int self, HttpRequest request, byte[] body)
    {
        if (self != Active)
        {
            return Results.Redirect($"http://{_managers[Active]}{request.Path}", preserveMethod: true);
        }

        Require(body.Length == 0 || request.HasJsonContentType(), "A body is JSON.");
        var json = body.Length == 0 ? null : JsonNode.Parse(body);
        var parts = request.Path.Value!.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var service =
            Services.Find(each => parts.Contains(each.Id) || (!each.IsDestroyed && parts.Contains(each.Name)));
        switch (request.Method, parts)
        {
            case ("POST", ["app", "v1", "services"]):
                return Create(json!);
            case var _ when service is null:
                return Json(new JsonObject { ["diagnostics"] = "Not found" }, 404);
            case ("GET", ["app", "v1", "services", _]):
                return Json(service.Describe());
            case ("GET", ["ws", "v1", "cluster", "apps", _]):
                return Json(new JsonObject { ["app"] = service.DescribeApplication() });
            case ("PUT", ["ws", "v1", "cluster", "apps", _, "state"]) when $"{json!["state"]}" == "KILLED":
                End(service, "KILLED");
                break;
            case ("DELETE", ["app", "v1", "services", _]):
                service.IsDestroyed = true;
                End(service, "ENDED");
                break;
            case ("PUT", ["app", "v1", "services", _, "components", var component])
                when component == $"{service.Component["name"]}":
                Require(service.Restarts, "Only a component that always restarts can be flexed.");
                service.Wanted = (int)json!["number_of_containers"]!;
                Fill(service);
                break;
            case ("PUT", ["app", "v1", "services", _])
                when json!["components"] is JsonArray and [{ } changed]:
                var instance = changed["decommissioned_instances"]!.AsArray().Single();
                service.Wanted--;
                service.Containers.GetValueOrDefault($"{instance}").Process?.Kill(entireProcessTree: true);
                service.Retired.Add($"{instance}");
                break;
            default:
                Require(request.Method == "PUT" && (long?)json!["lifetime"] > 0, "The API has no such request.");
                break;
        }

        return Json(new JsonObject());
    }

    private IResult Create(JsonNode spec)
    {
        var service = new Service(spec, $"application_1700000000000_{Services.Count + 1:D4}");
        Require(
            ServiceName().IsMatch(service.Name) && spec["version"] is not null,
            "A service has a plain name and a version.");
        Require(
            (int)service.Component["resource"]!["cpus"]! > 0
                && ((string)service.Component["resource"]!["memory"]!).All(char.IsAsciiDigit),
            "Memory is megabytes as text.");
        Require(
            service.Resources.All(file => !$"{file!["dest_file"]}".Contains('/') && Files.ContainsKey(SourceOf(file))),
            "Files are staged, and have plain names.");
        if ($"{spec["queue"]}" is not ("default" or "reports"))
        {
            return Json(new JsonObject { ["diagnostics"] = $"submitted to unknown queue: {spec["queue"]}" }, 500);
        }

        Services.Add(service);
        Fill(service);
        return Json(new JsonObject { ["uri"] = $"/v1/services/{service.Name}", ["state"] = "ACCEPTED" }, 202);
    }

    private static string SourceOf(JsonNode file) => $"{file["src_file"]}"[FileSystem.Length..];

    private void Fill(Service service)
    {
        for (var i = 0; service.FinalStatus is null && service.Containers.Count < service.Wanted; i++)
        {
            if ($"{service.Component["name"]}-{i}" is var instance && !service.Containers.ContainsKey(instance)
                && !service.Retired.Contains(instance))
            {
                Start(service, instance);
            }
        }
    }

    private void Start(Service service, string instance)
    {
        var id = $"container_1700000000000_{++_lastContainer:D6}";
        var folder = Directory.CreateDirectory(Path.Combine(Folder, id)).FullName;
        Directory.CreateSymbolicLink(Path.Combine(folder, "resources"), Localize(service));
        var process = Launch(
            ["bash", "-c", $"{service.Component["launch_command"]}"],
            folder,
            new() { ["CONTAINER_ID"] = id },
            code =>
            {
                service.Containers.Remove(instance);
                service.FinalStatus ??= service.Restarts ? null : code == 0 ? "SUCCEEDED" : "FAILED";
                Fill(service);
            });
        service.Containers[instance] = (id, process);
    }

    /// <summary>As on a real node, a service's files are fetched once.</summary>
    private string Localize(Service service)
    {
        var folder = Path.Combine(Folder, service.Id);
        foreach (var file in Directory.Exists(folder) ? [] : service.Resources)
        {
            var target = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{file!["dest_file"]}");
            if ($"{file["type"]}" == "ARCHIVE")
            {
                ZipFile.ExtractToDirectory(new MemoryStream(Files[SourceOf(file)]), target);
            }
            else
            {
                File.WriteAllBytes(target, Files[SourceOf(file)]);
            }
        }

        return folder;
    }

    internal sealed class Service(JsonNode spec, string id)
    {
        public JsonNode Spec => spec;

        public string Id => id;

        public string Name => $"{spec["name"]}";

        public JsonNode Component => spec["components"]!.AsArray().Single()!;

        public JsonArray Resources => Component["configuration"]!["files"]!.AsArray();

        public bool Restarts => $"{Component["restart_policy"]}" == "ALWAYS";

        public int Wanted { get; set; } = (int)spec["components"]![0]!["number_of_containers"]!;

        public Dictionary<string, (string Id, Process Process)> Containers { get; } = [];

        public HashSet<string> Retired { get; } = [];

        public string? FinalStatus { get; set; }

        public bool IsDestroyed { get; set; }

        public JsonObject Describe()
        {
            JsonArray containers =
            [
                .. Containers.Select(each =>
                    new JsonObject { ["id"] = each.Value.Id, ["component_instance_name"] = each.Key })
            ];
            var component = new JsonObject { ["number_of_containers"] = Wanted, ["containers"] = containers };
            return new()
            {
                ["id"] = id,
                ["state"] = FinalStatus is null ? "STABLE" : "STOPPED",
                ["components"] = new JsonArray(component)
            };
        }

        public JsonObject DescribeApplication() => new()
        {
            ["name"] = Name,
            ["state"] = FinalStatus switch { null => "RUNNING", "KILLED" => "KILLED", _ => "FINISHED" },
            ["finalStatus"] = FinalStatus ?? "UNDEFINED",
        };
    }
}
