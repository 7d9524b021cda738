using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Frames.Cluster.Managers;

namespace Frames.Cluster.Yarn;

/// <summary>
/// A Hadoop REST service with several servers, of which one is active. A request goes round them while they are down,
/// on standby or busy. It answers a SPNEGO challenge with the user's Kerberos ticket, and otherwise names the user.
/// </summary>
internal sealed class HadoopService(string name, Uri[] servers, string? simpleUser) : IDisposable
{
    private const int Rounds = 6;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);

    private readonly HttpClient _client = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        Credentials = simpleUser is null ? CredentialCache.DefaultNetworkCredentials : null,
    })
    {
        Timeout = TimeSpan.FromMinutes(10),
        DefaultRequestHeaders = { { "Accept", "application/json" }, { "X-XSRF-HEADER", "frames" } },
    };

    private int _active;

    /// <summary>The answer to a request, or null if what it names does not exist.</summary>
    /// <param name="method">The method.</param>
    /// <param name="path">The path and the query.</param>
    /// <param name="body">What to send as JSON.</param>
    /// <param name="upload">What to send to the server that the answer points to, as WebHDFS has files written.</param>
    public JsonNode? Send(HttpMethod method, string path, JsonNode? body = null, byte[]? upload = null)
    {
        var query = simpleUser is null
            ? ""
            : $"{(path.Contains('?') ? '&' : '?')}user.name={Uri.EscapeDataString(simpleUser)}";
        var trouble = "";
        for (var attempt = 0; attempt < Rounds * servers.Length; attempt++, _active = (_active + 1) % servers.Length)
        {
            var pause = (attempt + 1) % servers.Length == 0
                ? FirstPause * (1 << (attempt / servers.Length))
                : TimeSpan.Zero;
            try
            {
                using var response = Exchange(method, new(servers[_active], path + query), body, upload);
                using var reader = new StreamReader(response.Content.ReadAsStream());
                var text = reader.ReadToEnd();
                if (!MayPass(response.StatusCode, text))
                {
                    return Answer(response.StatusCode, text);
                }

                trouble = $"{servers[_active]} answered {(int)response.StatusCode}. {Explanation(text)}";
                pause = response.Headers.RetryAfter?.Delta ?? pause;
            }
            catch (Exception cause) when (cause is HttpRequestException or IOException or TaskCanceledException)
            {
                trouble = $"{servers[_active]}: {cause.Message}";
            }

            Thread.Sleep(pause);
        }

        throw new FramesException(PollingManager.Unavailable, $"No {name} is active. {trouble}");
    }

    public void Dispose() => _client.Dispose();

    /// <summary>A ResourceManager on standby redirects, and a NameNode on standby or in safe mode says so.</summary>
    private static bool MayPass(HttpStatusCode status, string text) =>
        (int)status is 307 or 429 or 502 or 503 or 504
        || (status == HttpStatusCode.Forbidden
            && Parse(text)?["RemoteException"]?["exception"]?.ToString() is "StandbyException" or "RetriableException");

    private static JsonObject? Parse(string text)
    {
        try
        {
            return JsonNode.Parse(text) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string Explanation(string text) => Parse(text) is { } json
        ? $"{json["diagnostics"] ?? json["RemoteException"]?["message"]}"
        : text[..Math.Min(text.Length, 200)].ReplaceLineEndings(" ");

    private JsonObject? Answer(HttpStatusCode status, string text) => (int)status switch
    {
        >= 200 and < 300 => Parse(text) ?? [],
        404 => null,
        401 => throw new FramesException(
            "CLUSTER_AUTHENTICATION_FAILED",
            $"The {name} does not accept this user. On a cluster with Kerberos, get a ticket with kinit."),
        _ => throw new FramesException(
            OneByOneManager.Refused, $"The {name} answered {(int)status}. {Explanation(text)}"),
    };

    private HttpResponseMessage Exchange(HttpMethod method, Uri uri, JsonNode? body, byte[]? upload)
    {
        using var request =
            new HttpRequestMessage(method, uri) { Content = body is null ? null : JsonContent.Create(body) };
        var response = _client.Send(request);
        if (upload is null
            || response is not { StatusCode: HttpStatusCode.TemporaryRedirect, Headers.Location: { } dataNode })
        {
            return response;
        }

        response.Dispose();
        using var content =
            new ByteArrayContent(upload) { Headers = { ContentType = new("application/octet-stream") } };
        using var write = new HttpRequestMessage(method, dataNode) { Content = content };
        return _client.Send(write);
    }
}
