using Frames.Core.Configuration;

namespace Frames.Cluster.Yarn;

/// <summary>The <c>spark.yarn.*</c> settings that Frames honours.</summary>
internal static class YarnSettings
{
    public const string DriverEnvironmentPrefix = "spark.yarn.appMasterEnv.";

    public static readonly Setting<string> Queue = Setting.Text("spark.yarn.queue", "default", "The YARN queue.");

    public static readonly Setting<string> Tags = Setting.Text(
        "spark.yarn.tags",
        "",
        "Tags, with commas between. The Services API has none, so they go in the service's description.");

    public static readonly Setting<string> ExecutorLabel = Setting.Text(
        "spark.yarn.executor.nodeLabelExpression", "", "The node partition on which executors run.");

    public static readonly Setting<string> DriverLabel = Setting.Text(
        "spark.yarn.am.nodeLabelExpression", "", "The node partition on which a driver in cluster mode runs.");

    public static readonly Setting<int> Attempts = Setting.Integer(
        "spark.yarn.maxAppAttempts", 1, "How often a failing driver in cluster mode is run.", min: 1);

    public static readonly Setting<int> MostExecutorFailures = Setting.Integer(
        "spark.yarn.max.executor.failures",
        0,
        "How many executors may be lost before the application fails. 0 means twice their number, and at least 3.");

    public static readonly Setting<bool> Wait = Setting.Boolean(
        "spark.yarn.submit.waitAppCompletion", true, "Whether frames submit waits for a driver on YARN to end.");

    public static readonly Setting<string> StagingDir = Setting.Text(
        "spark.yarn.stagingDir",
        "",
        "The HDFS folder under which applications are staged. Empty means the user's home.");

    public static readonly Setting<bool> KeepsStaging = Setting.Boolean(
        "spark.yarn.preserve.staging.files", false, "Whether staged files stay when the application ends.");

    public static readonly Setting<string> Archive = Setting.Text(
        "spark.yarn.archive",
        "",
        "A ZIP archive of the frames tool's folder on HDFS. Empty means that it is uploaded each time.");

    public static readonly Setting<string> Files = Setting.Text("spark.yarn.dist.files", "", "Added to spark.files.");

    public static readonly Setting<string> Archives =
        Setting.Text("spark.yarn.dist.archives", "", "Added to spark.archives.");

    public static readonly Setting<string> Dotnet = Setting.Text(
        "spark.yarn.dotnet", "dotnet", "The dotnet command on YARN's nodes, which need the ASP.NET Core runtime.");

    public static readonly Setting<string> Principal = Setting.Text(
        "spark.kerberos.principal",
        "",
        "The Kerberos principal under which YARN runs the service, such as user/_HOST@REALM.");

    public static readonly Setting<string> Keytab = Setting.Text(
        "spark.kerberos.keytab", "", "That principal's keytab on YARN's nodes, as a file:// address.");

    public static readonly Setting[] All =
        [
            Queue, Tags, ExecutorLabel, DriverLabel, Attempts, MostExecutorFailures, Wait, StagingDir, KeepsStaging,
            Archive, Files, Archives, Dotnet
        ];
}
