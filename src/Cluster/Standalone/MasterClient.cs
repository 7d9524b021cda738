using System.Diagnostics;
using Frames.Cluster.Transport;

namespace Frames.Cluster.Standalone;

/// <summary>Finds the active one among a cluster's masters, again and again.</summary>
internal sealed class MasterClient : IDisposable
{
    public const int DefaultPort = 7077;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource _disposed = new();
    private readonly Network _network;

    public MasterClient(string url, FramesConf conf)
    {
        Masters = Parse(url);
        KeyFile = KeyFiles.PathFor(conf, Masters);
        _network = new Network(KeyFiles.Read(KeyFile), conf);
    }

    public Address[] Masters { get; }

    public string KeyFile { get; }

    /// <summary>Reads <c>frames://a:7077,b:7077</c>. The scheme may also be <c>spark</c>.</summary>
    public static Address[] Parse(string url) => url.Split("://", 2) is ["frames" or "spark", var hosts]
        ? Array.ConvertAll(hosts.TrimEnd('/').Split(','), host => Address.Parse(host, DefaultPort))
        : throw new FramesException("INVALID_MASTER_URL", $"The master '{url}' is not frames://host:port.");

    /// <summary>Says something to each master in turn, until one answers. Null if this has been disposed of.</summary>
    /// <exception cref="FramesException">None has answered in time.</exception>
    public async Task<(Link Link, Message Answer)?> Call(Func<Message> opening, TimeSpan patience)
    {
        var clock = Stopwatch.StartNew();
        for (var turn = 0; !_disposed.IsCancellationRequested; turn++)
        {
            var link = _network.Connect(Masters[turn % Masters.Length]);
            link.Send(opening());
            var answer = link.ReceiveAsync();
            if (await Task.WhenAny(answer, Task.Delay(AnswerTimeout)) == answer && await answer is { } message)
            {
                return (link, message);
            }

            await link.DisposeAsync();
            if (clock.Elapsed > patience && turn >= Masters.Length - 1)
            {
                throw new FramesException(
                    "MASTER_UNREACHABLE",
                    $"No active master answers at {string.Join(", ", Masters.AsEnumerable())}. "
                    + $"Check that one runs there, and that "
                    + $"it has the key in {KeyFile}. {link.Failure?.GetBaseException().Message}".TrimEnd());
            }

            await Task.Delay(Pause);
        }

        return null;
    }

    /// <summary>Stays in conversation with whichever master is active, until this is disposed of.</summary>
    /// <param name="first">A conversation that has begun already, if there is one.</param>
    /// <param name="opening">The first words to each master.</param>
    /// <param name="connected">Is given each new conversation, and null when it has ended.</param>
    /// <param name="receive">Is given each message.</param>
    public async Task Attend(Link? first, Func<Message> opening, Action<Link?> connected, Action<Message> receive)
    {
        for (; (first ?? (await Call(opening, TimeSpan.MaxValue))?.Link) is { } link; first = null)
        {
            await using (link)
            await using (_disposed.Token.Register(link.Close))
            {
                connected(link);
                while (await link.ReceiveAsync() is { } message)
                {
                    receive(message);
                }

                connected(null);
            }
        }
    }

    public void Dispose()
    {
        _disposed.Cancel();
        _network.Dispose();
    }
}
