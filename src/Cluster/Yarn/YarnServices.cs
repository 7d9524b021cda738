using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Frames.Cluster.Managers;
using static System.FormattableString;

namespace Frames.Cluster.Yarn;

/// <summary>One kind of container: the script that it runs, and what it needs.</summary>
internal sealed record YarnComponent(string Name, string Script, int Count, int Cores, long Megabytes, string NodeLabel)
{
    /// <summary>Whether YARN starts a container again when it ends.</summary>
    public bool Restarts { get; init; }

    /// <summary>More files for its <c>resources</c> folder.</summary>
    public Dictionary<string, byte[]> Files { get; init; } = [];
}

/// <summary>
/// Runs components through YARN's Services API. Their scripts hold secrets, so they are staged in a private HDFS folder
/// and never appear in a service's description.
/// </summary>
internal sealed class YarnServices : IDisposable
{
    private const string Root = "/app/v1/services";
    private const string Script = "launch.sh";
    private const string Runtime = "frames";

    private readonly FramesConf _conf;
    private readonly HadoopService _nameNodes;
    private readonly string _fileSystem;
    private readonly string _stagingRoot;

    public YarnServices(FramesConf conf, HadoopConf hadoop, string user)
    {
        var simpleUser = hadoop.UsesKerberos ? null : user;
        ResourceManagers = new("ResourceManager", hadoop.ResourceManagers(), simpleUser);
        (_conf, _fileSystem, _nameNodes) = (conf, hadoop.FileSystem, new("NameNode", hadoop.NameNodes(), simpleUser));
        var given = conf.Get(YarnSettings.StagingDir);
        _stagingRoot = given is "" ? $"/user/{user}" : new Uri(new("hdfs://cluster/"), given).LocalPath.TrimEnd('/');
    }

    public HadoopService ResourceManagers { get; }

    /// <summary>The start of a script's command that runs this assembly from the staged archive.</summary>
    public string Command
    {
        get
        {
            var files =
                Array.ConvertAll(ChildProcess.Command()[^2..], path => $"resources/{Runtime}/{Path.GetFileName(path)}");
            return Containers.Quote([_conf.Get(YarnSettings.Dotnet), "exec", "--runtimeconfig", .. files]);
        }
    }

    /// <summary>
    /// Stages a component's files and starts it as a service, which YARN ends after a lifetime, if one is given.
    /// </summary>
    public void Create(string service, YarnComponent component, TimeSpan? lifetime)
    {
        _nameNodes.Send(HttpMethod.Put, WebPath(service, "?op=MKDIRS&permission=700"));
        var runtime = _conf.Get(YarnSettings.Archive) is { Length: > 0 } staged
            ? staged
            : Upload(service, "frames.zip", ZipRuntime());
        var files =
            new Dictionary<string, byte[]>(component.Files) { [Script] = Encoding.UTF8.GetBytes(component.Script) };
        JsonArray resources =
        [
            .. files.Select(file => Resource("STATIC", Upload(service, file.Key, file.Value), file.Key)),
            Resource("ARCHIVE", runtime, Runtime)
        ];
        var description = new JsonObject
        {
            ["name"] = service,
            ["version"] = "1",
            ["description"] = $"{_conf.Get(FramesContext.AppNameSetting)} {_conf.Get(YarnSettings.Tags)}".TrimEnd(),
            ["queue"] = _conf.Get(YarnSettings.Queue),
            ["lifetime"] = (long?)lifetime?.TotalSeconds ?? -1,
            ["components"] = new JsonArray(Describe(component, resources)),
        };
        if (_conf.Get(YarnSettings.Principal) is { Length: > 0 } principal)
        {
            description["kerberos_principal"] =
                new JsonObject { ["principal_name"] = principal, ["keytab"] = _conf.Get(YarnSettings.Keytab) };
        }

        _ = ResourceManagers.Send(HttpMethod.Post, Root, description) ?? throw new FramesException(
            OneByOneManager.Refused,
            "The ResourceManager has no Services API. Set yarn.webapp.api-service.enable to true there.");
    }

    public JsonNode? Get(string service) => ResourceManagers.Send(HttpMethod.Get, $"{Root}/{service}");

    /// <summary>Changes a service, or one of its components, as <c>service/components/name</c>.</summary>
    public void Update(string path, JsonObject change) =>
        ResourceManagers.Send(HttpMethod.Put, $"{Root}/{path}", change);

    public void Destroy(string service)
    {
        ResourceManagers.Send(HttpMethod.Delete, $"{Root}/{service}");
        if (!_conf.Get(YarnSettings.KeepsStaging))
        {
            _nameNodes.Send(HttpMethod.Delete, WebPath(service, "?op=DELETE&recursive=true"));
        }
    }

    public void Dispose()
    {
        ResourceManagers.Dispose();
        _nameNodes.Dispose();
    }

    private static JsonObject Resource(string type, string source, string name) =>
        new() { ["type"] = type, ["src_file"] = source, ["dest_file"] = name };

    private static JsonObject Describe(YarnComponent component, JsonArray resources)
    {
        var description = new JsonObject
        {
            ["name"] = component.Name,
            ["number_of_containers"] = component.Count,
            ["launch_command"] = $"sh resources/{Script}",
            ["restart_policy"] = component.Restarts ? "ALWAYS" : "NEVER",
            ["resource"] =
                new JsonObject { ["cpus"] = component.Cores, ["memory"] = Invariant($"{component.Megabytes}") },
            ["configuration"] = new JsonObject
            {
                ["files"] = resources,

                // A retry in place would keep the container's id, which is the executor's and must be new each time.
                ["properties"] = new JsonObject { ["yarn.service.container-failure.retry.max"] = "0" },
            },
        };
        if (component.NodeLabel is not "")
        {
            var constraint = new JsonObject
            {
                ["type"] = "AFFINITY",
                ["scope"] = "NODE",
                ["node_partitions"] = new JsonArray(component.NodeLabel)
            };
            description["placement_policy"] = new JsonObject { ["constraints"] = new JsonArray(constraint) };
        }

        return description;
    }

    private static byte[] ZipRuntime()
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var folder = Path.GetDirectoryName(typeof(YarnServices).Assembly.Location)!;
            foreach (var path in Directory.GetFiles(folder, "*.dll").Concat(Directory.GetFiles(folder, "*.json")))
            {
                zip.CreateEntryFromFile(path, Path.GetFileName(path), CompressionLevel.Fastest);
            }
        }

        return bytes.ToArray();
    }

    private string Folder(string service) => $"{_stagingRoot}/.framesStaging/{service}";

    private string WebPath(string service, string rest) =>
        "/webhdfs/v1" + string.Join('/', Folder(service).Split('/').Select(Uri.EscapeDataString)) + rest;

    private string Upload(string service, string name, byte[] content)
    {
        _nameNodes.Send(
            HttpMethod.Put, WebPath(service, $"/{name}?op=CREATE&overwrite=true&permission=600"), upload: content);
        return $"{_fileSystem}{Folder(service)}/{name}";
    }
}
