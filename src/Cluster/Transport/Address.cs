using System.Net;
using System.Net.Sockets;

namespace Frames.Cluster.Transport;

/// <summary>Where a process listens.</summary>
internal sealed record Address(string Host, int Port)
{
    public const string Loopback = "127.0.0.1";

    public bool IsLoopback => IPAddress.IsLoopback(Resolve());

    public static Address Parse(string text, int defaultPort = 0) =>
        Uri.TryCreate($"frames://{text}", UriKind.Absolute, out var uri)
            && uri is { Host.Length: > 0, PathAndQuery: "/", UserInfo: "" }
            ? new Address(uri.DnsSafeHost, uri.Port < 0 ? defaultPort : uri.Port)
            : throw new FramesException("INVALID_MASTER_URL", $"'{text}' is not a host and a port.");

    public static Address Of(Uri uri) => new(uri.DnsSafeHost, uri.Port);

    public IPAddress Resolve()
    {
        try
        {
            return IPAddress.TryParse(Host, out var literal)
                ? literal
                : Dns.GetHostAddresses(Host).OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                    .First();
        }
        catch (SocketException cause)
        {
            throw new FramesException("UNKNOWN_HOST", $"The host {Host} cannot be found. {cause.Message}", cause);
        }
    }

    /// <summary>The address of this machine from which this one is reached. No packet is sent to find it.</summary>
    public string LocalHostFacing()
    {
        var remote = Resolve();
        using var probe = new Socket(remote.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        probe.Connect(remote, Port);
        return ((IPEndPoint)probe.LocalEndPoint!).Address.ToString();
    }

    public override string ToString() =>
        FormattableString.Invariant($"{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}");
}
