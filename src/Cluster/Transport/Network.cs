using System.Collections.Concurrent;
using Frames.Core.Configuration;
using Grpc.Net.Client;

namespace Frames.Cluster.Transport;

/// <summary>A process's connections to the others that hold the same key.</summary>
internal sealed class Network(ClusterKey key, FramesConf conf) : IDisposable
{
    internal static readonly Setting<TimeSpan> TimeoutSetting = Setting.Duration(
        "spark.network.timeout", "120s", "How long a process may leave pings unanswered before it counts as lost.");

    internal static readonly Setting<long> MaxSizeInFlight = Setting.Bytes(
        "spark.reducer.maxSizeInFlight",
        "48m",
        "The most that a task fetches ahead. One executor sends at most a fifth of it.");

    private readonly ConcurrentDictionary<Address, Lazy<GrpcChannel>> _channels = new();

    public ClusterKey Key => key;

    /// <summary>
    /// The time between pings, and then the time to wait for an answer. Together they make the timeout.
    /// </summary>
    public TimeSpan PingInterval { get; } =
        TimeSpan.FromSeconds(Math.Max(1, conf.Get(TimeoutSetting).TotalSeconds / 2));

    public GrpcChannel ChannelTo(Address address) => _channels.GetOrAdd(address, _ => new(() => Open(address))).Value;

    /// <summary>Starts a conversation. If the other end cannot be reached, it just ends at once.</summary>
    public Link Connect(Address address)
    {
        var call = ChannelTo(address).CreateCallInvoker()
            .AsyncDuplexStreamingCall(Message.Exchange, host: null, default);
        return new Link(call.ResponseStream, call.RequestStream, call);
    }

    public void Dispose()
    {
        foreach (var channel in _channels.Values)
        {
            channel.Value.Dispose();
        }
    }

    private GrpcChannel Open(Address address) => GrpcChannel.ForAddress($"https://{address}", new GrpcChannelOptions
    {
        // Given a whole client, gRPC uses it as it is, without its own connection probing and back-off.
        HttpClient = new HttpClient(new SocketsHttpHandler
        {
            SslOptions = key.ClientOptions(),
            UseProxy = false,
            ConnectTimeout = 2 * PingInterval,
            KeepAlivePingDelay = PingInterval,
            KeepAlivePingTimeout = PingInterval,
            EnableMultipleHttp2Connections = true,
            InitialHttp2StreamWindowSize = (int)Math.Clamp(conf.Get(MaxSizeInFlight) / 5, 64 << 10, 16 << 20),
        })
        {
            Timeout = Timeout.InfiniteTimeSpan,
        },
        DisposeHttpClient = true,
        MaxReceiveMessageSize = null,
    });
}
