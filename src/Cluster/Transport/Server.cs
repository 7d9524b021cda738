using System.Net.Sockets;
using Apache.Arrow.Flight.Server;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Frames.Cluster.Transport;

/// <summary>A process's one port. It takes conversations over gRPC and requests for blocks over Arrow Flight.</summary>
internal sealed class Server : IDisposable
{
    private readonly WebApplication _host;

    /// <param name="address">Where to listen. The port 0 means any that is free.</param>
    /// <param name="network">The key that callers must hold, and the pace of pings.</param>
    /// <param name="converse">Holds a conversation, which ends when it returns.</param>
    /// <param name="serve">Writes a block.</param>
    public Server(Address address, Network network, Func<Link, Task>? converse, BlockSource? serve)
    {
        ListenOptions? listener = null;
        var builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.Http2.KeepAlivePingDelay = kestrel.Limits.Http2.KeepAlivePingTimeout = network.PingInterval;
            kestrel.Limits.Http2.MaxFrameSize = 1 << 20;

            // A task reads its blocks only as fast as it can work on them.
            kestrel.Limits.MinResponseDataRate = null;
            kestrel.Listen(address.Resolve(), address.Port, options =>
            {
                (listener = options).Protocols = HttpProtocols.Http2;
                options.UseHttps(
                    new TlsHandshakeCallbackOptions { OnConnection = _ => new(network.Key.ServerOptions()) });
            });
        });
        builder.Services.AddSingleton<IHostLifetime, QuietLifetime>();
        builder.Services.AddGrpc(options => options.MaxReceiveMessageSize = null);
        builder.Services.AddSingleton(new Conversations(converse));
        builder.Services.AddSingleton<IServiceMethodProvider<Conversations>>(services =>
            services.GetRequiredService<Conversations>());
        builder.Services.AddSingleton<FlightServer>(new BlockService(serve));
        _host = builder.Build();
        _host.MapGrpcService<Conversations>();
        _host.MapFlightEndpoint();
        try
        {
            Task.Run(() => _host.StartAsync()).GetAwaiter().GetResult();
        }
        catch (Exception cause) when (cause is IOException or SocketException)
        {
            throw new FramesException(
                "CANNOT_LISTEN", $"Cannot listen on {address}. {cause.GetBaseException().Message}", cause);
        }

        Address = address with { Port = listener!.IPEndPoint!.Port };
    }

    public Address Address { get; }

    public void Dispose() => Task.Run(async () =>
    {
        await _host.StopAsync(new CancellationToken(canceled: true));
        await _host.DisposeAsync();
    }).Wait();

    private sealed class Conversations(Func<Link, Task>? converse) : IServiceMethodProvider<Conversations>
    {
        public void OnServiceMethodDiscovery(ServiceMethodProviderContext<Conversations> context) =>
            context.AddDuplexStreamingMethod(Message.Exchange, [], async (_, requests, responses, _) =>
            {
                await using var link = new Link(requests, responses);
                await (converse?.Invoke(link)
                    ?? throw new RpcException(new Status(StatusCode.Unimplemented, "Blocks only.")));
            });
    }

    /// <summary>The default lifetime takes over Ctrl+C and SIGTERM, which belong to the application.</summary>
    private sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
