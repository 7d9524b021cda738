using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Frames.Cluster.Managers;

namespace Frames.Cluster.Yarn;

/// <summary>Hadoop's settings: its site files, overridden by any <c>spark.hadoop.*</c> settings.</summary>
internal sealed partial class HadoopConf
{
    /// <summary>How deeply one property may refer to others, as in Hadoop.</summary>
    private const int DeepestReference = 20;

    private static readonly string[] SiteFiles = ["core-site.xml", "hdfs-site.xml", "yarn-site.xml"];

    private readonly Dictionary<string, string> _values = [];

    public HadoopConf(IEnumerable<string> folders, FramesConf conf)
    {
        foreach (var path in folders.SelectMany(folder => SiteFiles.Select(name => Path.Combine(folder, name)))
            .Where(File.Exists))
        {
            Load(path);
        }

        foreach (var (name, value) in conf.WithPrefix("spark.hadoop."))
        {
            _values[name] = value;
        }
    }

    public bool UsesKerberos =>
        string.Equals(this["hadoop.security.authentication"], "kerberos", StringComparison.OrdinalIgnoreCase);

    public string FileSystem => (this["fs.defaultFS"] ?? throw Missing("fs.defaultFS")).TrimEnd('/');

    private string? this[string name] => _values.TryGetValue(name, out var value) ? Expand(value, 0) : null;

    /// <summary>The web address of each ResourceManager.</summary>
    public Uri[] ResourceManagers()
    {
        var (scheme, key, port) = this["yarn.http.policy"] == "HTTPS_ONLY"
            ? ("https", "webapp.https.address", 8090)
            : ("http", "webapp.address", 8088);
        var suffixes =
            this["yarn.resourcemanager.ha.enabled"] == "true" ? Suffixes("yarn.resourcemanager.ha.rm-ids") : [""];
        return Array.ConvertAll(suffixes, suffix =>
            new Uri($"{scheme}://" + (this[$"yarn.resourcemanager.{key}{suffix}"]
                ?? $"{this[$"yarn.resourcemanager.hostname{suffix}"] ?? throw Missing($"yarn.resourcemanager.hostname{suffix}")}:{port}")));
    }

    /// <summary>The web address of each NameNode of the default file system.</summary>
    public Uri[] NameNodes()
    {
        var (scheme, port) = this["dfs.http.policy"] == "HTTPS_ONLY" ? ("https", 9871) : ("http", 9870);
        var service = FileSystem.Split("://")[^1].Split(':')[0];
        var key = $"dfs.namenode.{scheme}-address";
        return this[$"dfs.ha.namenodes.{service}"] is null
            ? [new(
                $"{scheme}://{(this[key] ?? $"0.0.0.0:{port}").Replace("0.0.0.0", service, StringComparison.Ordinal)}")]
            : Array.ConvertAll(Suffixes($"dfs.ha.namenodes.{service}"), suffix =>
                new Uri($"{scheme}://{this[$"{key}.{service}{suffix}"] ?? throw Missing($"{key}.{service}{suffix}")}"));
    }

    /// <summary>All settings as one site file, for a driver that runs on the cluster.</summary>
    public string ToXml() => new XElement(
        "configuration",
        _values.Select(each =>
            new XElement("property", new XElement("name", each.Key), new XElement("value", each.Value)))).ToString();

    private static FramesException Missing(string name) => new(
        "INVALID_HADOOP_CONF",
        $"Hadoop's settings have no {name}. Point HADOOP_CONF_DIR or YARN_CONF_DIR at the cluster's site files.");

    [GeneratedRegex(@"\$\{([^}$ ]+)\}")]
    private static partial Regex Reference();

    private string[] Suffixes(string listName) =>
        [.. (this[listName] ?? throw Missing(listName)).Split(',', StringSplitOptions.TrimEntries)
            .Select(id => $".{id}")];

    private string Expand(string value, int depth) => depth == DeepestReference ? value : Reference().Replace(
        value,
        match => _values.TryGetValue(match.Groups[1].Value, out var inner) && inner != value
            ? Expand(inner, depth + 1)
            : match.Value);

    private void Load(string path)
    {
        try
        {
            foreach (var property in XDocument.Load(path).Descendants("property"))
            {
                if (property.Element("name") is { } name && property.Element("value") is { } value)
                {
                    _values[name.Value.Trim()] = value.Value.Trim();
                }
            }
        }
        catch (XmlException cause)
        {
            throw new FramesException("INVALID_HADOOP_CONF", $"{path} is not valid XML. {cause.Message}", cause);
        }
    }
}
