using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;

namespace Frames.Bench.Comparison;

/// <summary>Serves ranges of a folder's files on loopback, and holds each answer back for a while.</summary>
internal sealed class DelayingServer : IDisposable
{
    private readonly HttpListener _listener = new() { IgnoreWriteExceptions = true };
    private int _requests;

    public DelayingServer(string folder, int milliseconds)
    {
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            Address = $"http://{probe.LocalEndpoint}/";
        }

        _listener.Prefixes.Add(Address);
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (_listener.IsListening)
            {
                var exchange = await _listener.GetContextAsync().ConfigureAwait(false);
                Interlocked.Increment(ref _requests);
                _ = Task.Run(() => AnswerAsync(exchange, folder, milliseconds));
            }
        });
    }

    public string Address { get; }

    public int Requests => Volatile.Read(ref _requests);

    public void Dispose() => _listener.Close();

    private static async Task AnswerAsync(HttpListenerContext exchange, string folder, int milliseconds)
    {
        await Task.Delay(milliseconds).ConfigureAwait(false);
        using var response = exchange.Response;
        using var file = File.OpenHandle(Path.Combine(folder, Path.GetFileName(exchange.Request.Url!.AbsolutePath)));
        var range = RangeHeaderValue.Parse(exchange.Request.Headers["Range"]!).Ranges.Single();
        var length = (int)(range.To!.Value - range.From!.Value + 1);
        var bytes = ArrayPool<byte>.Shared.Rent(length);
        length = RandomAccess.Read(file, bytes.AsSpan(0, length), range.From.Value);
        (response.StatusCode, response.ContentLength64) = ((int)HttpStatusCode.PartialContent, length);
        response.AddHeader("Content-Range", $"bytes {range}/{RandomAccess.GetLength(file)}");
        await response.OutputStream.WriteAsync(bytes.AsMemory(0, length)).ConfigureAwait(false);
        ArrayPool<byte>.Shared.Return(bytes);
    }
}
