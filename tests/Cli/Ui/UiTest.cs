using System.Diagnostics;
using System.Net;
using System.Text.Json;
using Frames.Core;
using Frames.Sql;
using Frames.Ui;

namespace Frames.Cli.Tests.Ui;

/// <summary>Starts applications and history servers on free ports, and asks them for pages.</summary>
public abstract class UiTest : IDisposable
{
    // After refusing a host's name, the listener sends an empty second answer, which the next request must not get.
    private static readonly HttpClient Client = new() { DefaultRequestHeaders = { ConnectionClose = true } };

    private protected TemporaryFolder Logs { get; } = new();

    public void Dispose()
    {
        Logs.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Task<string> Get(Uri root, string path = "") => Client.GetStringAsync(new Uri(root, path));

    protected static async Task<JsonElement> GetJson(Uri root, string path) => JsonElement.Parse(await Get(root, path));

    protected static async Task<HttpStatusCode> Send(HttpMethod method, Uri address, params (string, string)[] headers)
    {
        using var request = new HttpRequestMessage(method, address);
        Array.ForEach(headers, header => request.Headers.Add(header.Item1, header.Item2));
        using var response = await Client.SendAsync(request);
        return response.StatusCode;
    }

    /// <summary>The address of a session's UI, once it shows all that has happened.</summary>
    protected static Uri UiOf(FramesSession session)
    {
        session.Context.Events.Flush();
        return session.Context.Monitor!.Address!;
    }

    /// <summary>The address under which the one application of a site has its pages or its data.</summary>
    protected static async Task<Uri> Under(string prefix, Uri site) =>
        new(site, $"{prefix}/{(await GetJson(site, "api/v1/applications"))[0].GetProperty("id")}/");

    protected static async Task Until(Func<Task<bool>> condition)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "It never came about.");
        }
    }

    protected FramesSession Start(params (string Key, string Value)[] settings) => settings.Aggregate(
        FramesSession.Builder().Master("local[2]").Config("spark.ui.enabled", "true").Config("spark.ui.port", "0")
            .Config("spark.eventLog.enabled", "true").Config("spark.eventLog.dir", Logs.Path),
        (builder, setting) => builder.Config(setting.Key, setting.Value)).GetOrCreate();

    private protected HistoryServer StartHistory() =>
        new(new FramesConf().Set("spark.history.fs.logDirectory", Logs.Path).Set("spark.history.ui.port", "0"));
}
