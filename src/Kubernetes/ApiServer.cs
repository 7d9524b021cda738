using System.Net;
using System.Security.Cryptography.X509Certificates;
using Frames.Cluster.Managers;
using k8s;
using k8s.Autorest;
using k8s.Exceptions;
using k8s.Models;

namespace Frames.Kubernetes;

/// <summary>
/// The connection to a cluster's API server. It waits out throttling, and turns refusals into clear errors.
/// </summary>
internal sealed class ApiServer : IDisposable
{
    private const int Attempts = 6;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);

    private readonly k8s.Kubernetes _client;

    public ApiServer(string master, FramesConf conf)
    {
        var address = master.Split("://", 2) is [_, var rest] ? rest : "";
        var url = address is "" || address.Contains("://", StringComparison.Ordinal) ? address : $"https://{address}";
        try
        {
            _client = new(Configure(url, conf));
        }
        catch (Exception cause) when (cause is KubeConfigException or IOException or UriFormatException)
        {
            throw new FramesException(
                "INVALID_MASTER_URL",
                $"There is no way to reach {master}. Give a kubeconfig or {KubernetesSettings.Token.Key}. "
                + $"{cause.Message}",
                cause);
        }
    }

    public Uri Address => _client.BaseUri;

    public ICoreV1Operations Core => _client.CoreV1;

    /// <summary>The result of a request, or the default if what it names does not exist.</summary>
    public T? Call<T>(Func<ICoreV1Operations, Task<T>> request)
    {
        for (var attempt = 1; ; attempt++)
        {
            var pause = FirstPause * (1 << (attempt - 1));
            string trouble;
            try
            {
                return request(Core).GetAwaiter().GetResult();
            }
            catch (HttpOperationException refusal) when (refusal.Response.StatusCode == HttpStatusCode.NotFound
                && refusal.Request.Method != HttpMethod.Post)
            {
                return default;
            }
            catch (HttpOperationException refusal) when ((int)refusal.Response.StatusCode is not (429 or >= 500))
            {
                throw new FramesException(
                    OneByOneManager.Refused, $"Kubernetes refused a request. {Explanation(refusal)}", refusal);
            }
            catch (HttpOperationException busy)
            {
                trouble = Explanation(busy);
                var asked = busy.Response.Headers.TryGetValue("Retry-After", out var values) ? values.First() : null;
                pause = int.TryParse(asked, out var seconds) ? TimeSpan.FromSeconds(seconds) : pause;
            }
            catch (Exception cause) when (cause is HttpRequestException or IOException or TaskCanceledException)
            {
                trouble = cause.Message;
            }

            if (attempt == Attempts)
            {
                throw new FramesException(
                    PollingManager.Unavailable, $"The API server {Address} does not serve requests. {trouble}");
            }

            Thread.Sleep(pause);
        }
    }

    public void Dispose() => _client.Dispose();

    private static string Explanation(HttpOperationException refusal) => refusal.Response.Content is ['{', ..] json
        ? KubernetesJson.Deserialize<V1Status>(json).Message
        : refusal.Response.StatusCode.ToString();

    /// <summary>A token that is given comes first, then the pod's own account, then the user's kubeconfig.</summary>
    private static KubernetesClientConfiguration Configure(string url, FramesConf conf)
    {
        if (conf.Get(KubernetesSettings.Token) is { Length: > 0 } token)
        {
            var configuration = new KubernetesClientConfiguration { Host = url, AccessToken = token };
            if (conf.Get(KubernetesSettings.CaFile) is { Length: > 0 } authority)
            {
                configuration.SslCaCerts = [X509CertificateLoader.LoadCertificateFromFile(authority)];
            }

            return configuration;
        }

        var context = conf.Get(KubernetesSettings.Context);
        return KubernetesClientConfiguration.IsInCluster()
            ? KubernetesClientConfiguration.InClusterConfig()
            : KubernetesClientConfiguration.BuildConfigFromConfigFile(
                Environment.GetEnvironmentVariable("KUBECONFIG")?.Split(Path.PathSeparator)[0],
                context is "" ? null : context,
                url is "" ? null : url);
    }
}
