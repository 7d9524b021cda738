using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Ui.Web;

/// <summary>Serves pages, to this machine alone unless a password guards them, and never to another site.</summary>
internal sealed class WebServer : IDisposable
{
    internal static readonly Setting<string> Host = Setting.Text(
        "spark.ui.host", "127.0.0.1", "The address that web UIs listen on. Any but loopback needs a password.");

    internal static readonly Setting<string> Password =
        Setting.Text("spark.ui.password", "", "The password that web UIs ask for, with any user name.");

    private const int PortsToTry = 100;
    private const string Policy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; frame-ancestors 'none'";

    private static readonly Dictionary<string, string> Assets =
        new() { ["site.css"] = "text/css", ["live.js"] = "text/javascript", ["logo.svg"] = "image/svg+xml" };

    private readonly HttpListener _listener;
    private readonly string _password;
    private readonly Func<Request, Reply> _answer;

    /// <param name="conf">The settings.</param>
    /// <param name="port">The first port to try, or 0 for any.</param>
    /// <param name="triesNextPorts">Whether a port that is taken makes it try the next ones.</param>
    /// <param name="answer">Answers a request. A <see cref="FormatException"/> means that the request is bad.</param>
    public WebServer(FramesConf conf, int port, bool triesNextPorts, Func<Request, Reply> answer)
    {
        (_password, _answer) = (conf.Get(Password), answer);
        var host = conf.Get(Host);
        if (host is not ("127.0.0.1" or "localhost") && _password.Length == 0)
        {
            throw new FramesException("INVALID_CONF_VALUE", $"To serve pages on {host}, set {Password.Key}.");
        }

        (_listener, port) = Listen(host, port, triesNextPorts || port == 0 ? PortsToTry : 1);
        Address = new UriBuilder("http", host == "0.0.0.0" ? Dns.GetHostName() : host, port).Uri;
        _ = AcceptAsync();
    }

    public Uri Address { get; }

    public void Dispose() => _listener.Close();

    private static (HttpListener Listener, int Port) Listen(string host, int first, int tries)
    {
        for (var turn = 0; turn < tries && first <= IPEndPoint.MaxPort - turn; turn++)
        {
            var port = first == 0 ? FreePort() : first + turn;
            if (TryListen(host, port) is { } listener)
            {
                return (listener, port);
            }
        }

        throw new FramesException("PORT_IN_USE", $"Cannot serve pages on {host}:{first}. Choose another port.");
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private static HttpListener? TryListen(string host, int port)
    {
        // The listener answers only to these names, so a site cannot reach it through a name of its own.
        string[] names = host switch { "127.0.0.1" => [host, "localhost"], "0.0.0.0" => ["+"], _ => [host] };
        var listener = new HttpListener { IgnoreWriteExceptions = true };
        try
        {
            Array.ForEach(names, name => listener.Prefixes.Add(FormattableString.Invariant($"http://{name}:{port}/")));
            listener.Start();
            return listener;
        }
        catch (Exception cause) when (cause is HttpListenerException or SocketException or ArgumentException)
        {
            listener.Close();
            return null;
        }
    }

    /// <summary>Another site may link to a page, but may neither fetch it nor post to it.</summary>
    private static bool IsCrossSite(HttpListenerRequest request) =>
        (request.Headers["Origin"] is { } origin && origin != $"http://{request.UserHostName}")
        || (request.Headers["Sec-Fetch-Site"] is not (null or "none" or "same-origin")
            && (request.HttpMethod != "GET" || request.Headers["Sec-Fetch-Dest"] != "document"));

    private static Reply Asset(string name)
    {
        using var reader = new StreamReader(typeof(WebServer).Assembly.GetManifestResourceStream(name)!);
        return new(reader.ReadToEnd(), Assets[name]);
    }

    private async Task AcceptAsync()
    {
        while (_listener.IsListening)
        {
            try
            {
                var exchange = await _listener.GetContextAsync().ConfigureAwait(false);
                _ = Task.Run(() => Serve(exchange));
            }
            catch (Exception cause) when (cause is HttpListenerException or InvalidOperationException)
            {
                Trace.TraceInformation($"The web UI took no request: {cause.Message}");
            }
        }
    }

    private void Serve(HttpListenerContext exchange)
    {
        // The listener sends head and body apart. On a connection that is kept, the body then waits 40 ms for an ACK.
        var response = exchange.Response;
        response.KeepAlive = false;
        var reply = Answer(exchange.Request);
        (response.StatusCode, response.ContentType) = ((int)reply.Status, $"{reply.ContentType}; charset=utf-8");
        response.RedirectLocation = reply.Status == HttpStatusCode.SeeOther ? reply.Body : null;
        response.AddHeader("Content-Security-Policy", Policy);
        response.AddHeader("X-Content-Type-Options", "nosniff");
        response.AddHeader("Cache-Control", "no-store");
        if (reply.Status == HttpStatusCode.Unauthorized)
        {
            response.AddHeader("WWW-Authenticate", "Basic realm=\"Frames\", charset=\"UTF-8\"");
        }

        response.Close(Encoding.UTF8.GetBytes(reply.Body), willBlock: true);
    }

    private Reply Answer(HttpListenerRequest request)
    {
        try
        {
            var segments = request.Url!.AbsolutePath.Split('/', StringSplitOptions.RemoveEmptyEntries);
            var path = Array.ConvertAll(segments, Uri.UnescapeDataString);
            return IsCrossSite(request) ? new("Other sites are refused.", Status: HttpStatusCode.Forbidden)
                : !IsAuthorized(request) ? new("A password is needed.", Status: HttpStatusCode.Unauthorized)
                : path is [var name] && Assets.ContainsKey(name) ? Asset(name)
                : _answer(new(request.HttpMethod, path, request.QueryString));
        }
        catch (Exception cause)
        {
            var status = cause is FormatException ? HttpStatusCode.BadRequest : HttpStatusCode.InternalServerError;
            return new(cause.Message, Status: status);
        }
    }

    private bool IsAuthorized(HttpListenerRequest request)
    {
        Span<byte> given = stackalloc byte[1024];
        return _password.Length == 0
            || (request.Headers["Authorization"]?.Split(' ') is ["Basic", var encoded]
                && Convert.TryFromBase64String(encoded, given, out var length)
                && CryptographicOperations.FixedTimeEquals(
                    given[(given[..length].IndexOf((byte)':') + 1)..length], Encoding.UTF8.GetBytes(_password)));
    }
}
