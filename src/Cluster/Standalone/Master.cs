using Frames.Cluster.Transport;

namespace Frames.Cluster.Standalone;

/// <summary>How a master is started.</summary>
/// <param name="Address">Where it listens.</param>
/// <param name="Peers">All masters of the cluster, or none if it is the only one.</param>
/// <param name="RecoveryFolder">Where it keeps submitted drivers for itself or a successor, or null.</param>
internal sealed record MasterOptions(Address Address, Address[] Peers, string? RecoveryFolder);

/// <summary>
/// The standalone master. While it is the active one it has a <see cref="MasterTerm"/>, which workers and applications
/// fill by telling it what they have and want. So a successor needs nothing from it but the recovery folder.
/// </summary>
internal sealed class Master : IDisposable
{
    private readonly Lock _lock = new();
    private readonly MasterOptions _options;
    private readonly TextWriter _log;
    private readonly Network _network;
    private readonly Server _server;
    private readonly MasterElection? _election;
    private MasterTerm? _term;

    public Master(MasterOptions options, FramesConf conf, TextWriter log)
    {
        (_options, _log) = (options, log);
        _network = new Network(KeyFiles.Read(KeyFiles.PathFor(conf, [options.Address, .. options.Peers])), conf);
        _server = new Server(options.Address, _network, Converse, serve: null);
        log.WriteLine($"Master listening on frames://{Address}");
        if (options.Peers.Length > 1)
        {
            _election = new MasterElection(options.Address.Host, options.Peers, _network, SetActive, log);
        }
        else
        {
            SetActive(true);
        }
    }

    public Address Address => _server.Address;

    /// <summary>The workers and applications, or null on a standby master.</summary>
    public MasterSnapshot? Snapshot() => _term?.Snapshot();

    public void Dispose()
    {
        _election?.Dispose();
        SetActive(false);
        _server.Dispose();
        _network.Dispose();
    }

    private void SetActive(bool isActive)
    {
        lock (_lock)
        {
            if (isActive != _term is not null)
            {
                _term?.Dispose();
                _term = isActive ? new MasterTerm(new Submissions(_options.RecoveryFolder), _log) : null;
                _log.WriteLine(isActive ? "This master is active." : "This master is no longer active.");
            }
        }
    }

    private async Task Converse(Link link)
    {
        switch (await link.ReceiveAsync())
        {
            case QueryElection when _election?.State is { } state:
                link.Send(state);
                break;
            case { } opening when _term is { } term:
                await term.Converse(link, opening);
                break;
        }
    }
}
