using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Frames.Cluster.Tests.Managers;

/// <summary>
/// What the stand-ins for cluster managers share: servers on loopback, and real processes in real folders.
/// </summary>
internal abstract class StandIn : IDisposable
{
    private readonly List<WebApplication> _servers = [];
    private readonly List<Process> _processes = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("frames-stand-in").FullName;

    /// <summary>Guards all state. Requests are served one at a time.</summary>
    public Lock Gate { get; } = new();

    /// <summary>The requests that broke the published API. A test expects none.</summary>
    public List<string> Malformed { get; } = [];

    /// <summary>Every so many requests are throttled.</summary>
    public int ThrottleEvery { get; set; } = int.MaxValue;

    public int Requests { get; private set; }

    public virtual void Dispose()
    {
        _servers.ForEach(server => server.StopAsync(new CancellationToken(canceled: true)).Wait());
        lock (Gate)
        {
            _processes.ForEach(process => process.Kill(entireProcessTree: true));
        }

        _processes.ForEach(process => process.WaitForExit());
        Directory.Delete(Folder, recursive: true);
    }

    protected static IResult Json(JsonNode body, int status = 200) =>
        Results.Text(body.ToJsonString(), "application/json", statusCode: status);

    protected static void Require(bool condition, string rule)
    {
        if (!condition)
        {
            throw new InvalidDataException(rule);
        }
    }

    /// <summary>Starts a server, and returns its host and port.</summary>
    protected string Serve(Func<HttpRequest, byte[], IResult> answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(options =>
        {
            options.Listen(IPAddress.Loopback, 0);
            options.Limits.MaxRequestBodySize = null;
        });
        var server = builder.Build();
        server.Run(async http =>
        {
            using var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body);
            await Answer(http, () => answer(http.Request, body.ToArray())).ExecuteAsync(http);
        });
        server.StartAsync().Wait();
        _servers.Add(server);
        return new Uri(server.Urls.Single()).Authority;
    }

    /// <summary>
    /// Runs a container's command with only the variables given, and reports its exit code under the lock.
    /// </summary>
    protected Process Launch(string[] command, string folder, Dictionary<string, string> variables, Action<int> ended)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { WorkingDirectory = folder };
        start.Environment.Clear();
        start.Environment["PATH"] = Environment.GetEnvironmentVariable("PATH");
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start)!;
        _processes.Add(process);
        _ = process.WaitForExitAsync().ContinueWith(
            _ =>
            {
                lock (Gate)
                {
                    ended(process.ExitCode);
                }
            },
            TaskScheduler.Default);
        return process;
    }

    private IResult Answer(HttpContext http, Func<IResult> answer)
    {
        lock (Gate)
        {
            if (++Requests % ThrottleEvery == 0)
            {
                http.Response.Headers.RetryAfter = "0";
                return Results.StatusCode(429);
            }

            try
            {
                return answer();
            }
            catch (Exception fault)
            {
                Malformed.Add($"{http.Request.Method} {http.Request.Path}: {fault}");
                return Json(new JsonObject { ["message"] = fault.Message, ["diagnostics"] = fault.Message }, 400);
            }
        }
    }
}
