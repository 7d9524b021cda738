using Frames.Core.Configuration;

namespace Frames.Kubernetes;

/// <summary>The <c>spark.kubernetes.*</c> settings that Frames honours.</summary>
internal static class KubernetesSettings
{
    public const string Prefix = "spark.kubernetes.";
    public const string NodeSelectorPrefix = Prefix + "node.selector.";
    public const string DriverEnvironmentPrefix = Prefix + "driverEnv.";

    public static readonly Setting<string> Namespace = Text("namespace", "The namespace of the pods.", "default");
    public static readonly Setting<string> Image = Text("container.image", "The image that has Frames in /opt/frames.");
    public static readonly Setting<string> PullPolicy =
        Text("container.image.pullPolicy", "When the image is pulled.", "IfNotPresent");
    public static readonly Setting<string> PullSecrets =
        Text("container.image.pullSecrets", "Secrets for the registry, with commas between.");
    public static readonly Setting<string> Context =
        Text("context", "The kubeconfig context. Empty means the current one.");
    public static readonly Setting<string> Token =
        Text("authenticate.oauthToken", "A token for the API server, in place of a kubeconfig.");
    public static readonly Setting<string> CaFile =
        Text("authenticate.caCertFile", "The API server's certificate authority, for that token.");
    public static readonly Setting<string> DriverPod =
        Text("driver.pod.name", "The pod that the driver runs in, which then owns the executors.");

    public static readonly Setting<bool> Wait = Setting.Boolean(
        Prefix + "submission.waitAppCompletion",
        true,
        "Whether frames submit waits for a driver on Kubernetes to end.");

    public static readonly RoleSettings Driver = new("driver");
    public static readonly RoleSettings Executor = new("executor");

    public static readonly Setting[] All =
        [
            Namespace, Image, PullPolicy, PullSecrets, Context, Token, CaFile, DriverPod, Wait, .. Driver.All,
            .. Executor.All
        ];

    public static readonly string[] Prefixes =
        [NodeSelectorPrefix, DriverEnvironmentPrefix, .. Driver.Prefixes, .. Executor.Prefixes];

    private static Setting<string> Text(string key, string description, string defaultText = "") =>
        Setting.Text(Prefix + key, defaultText, description);

    /// <summary>The settings that drivers and executors each have.</summary>
    internal sealed class RoleSettings(string role)
    {
        public string Role => role;

        public Setting<string> OwnImage { get; } =
            Text($"{role}.container.image", $"The {role}'s image, if it has one of its own.");

        public Setting<string> Account { get; } =
            Text($"authenticate.{role}.serviceAccountName", $"The {role}'s service account.");

        public Setting<string> CpuRequest { get; } =
            Text($"{role}.request.cores", $"The CPU that the {role} asks for. Empty means its cores.");

        public Setting<string> CpuLimit { get; } =
            Text($"{role}.limit.cores", $"The most CPU that the {role} may use.");

        public Setting<string> Template { get; } =
            Text($"{role}.podTemplateFile", $"A YAML pod from which the {role}'s is made.");

        public string LabelPrefix => $"{Prefix}{role}.label.";

        public string AnnotationPrefix => $"{Prefix}{role}.annotation.";

        public string OwnNodeSelectorPrefix => $"{Prefix}{role}.node.selector.";

        public Setting[] All => [OwnImage, Account, CpuRequest, CpuLimit, Template];

        public string[] Prefixes => [LabelPrefix, AnnotationPrefix, OwnNodeSelectorPrefix];
    }
}
