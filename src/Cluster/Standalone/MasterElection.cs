using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Frames.Cluster.Transport;
using Address = Frames.Cluster.Transport.Address;
using AkkaCluster = Akka.Cluster.Cluster;

namespace Frames.Cluster.Standalone;

/// <summary>
/// Chooses the active master: the oldest member of an Akka cluster of them all. Akka detects failures and, among three
/// or more, lets only a majority go on. Its nodes take any free port, and find each other through the masters' ports.
/// </summary>
/// <remarks>
/// Of two masters neither is a majority, so each goes on alone, and they merge when they meet again. That is safe,
/// since a worker obeys one master at a time, and tells each what it runs.
/// </remarks>
internal sealed class MasterElection : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan PeerTimeout = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _disposed = new();
    private readonly Address[] _peers;
    private readonly Network _network;
    private readonly Task _running;

    public MasterElection(string host, Address[] peers, Network network, Action<bool> setActive, TextWriter log)
    {
        (_peers, _network) = (peers, network);
        _running = Task.Run(() => Run(host, setActive, log)).ContinueWith(
            ended => log.WriteLine($"This master has left the election. {ended.Exception?.GetBaseException().Message}"),
            TaskScheduler.Default);
    }

    public ElectionState? State { get; private set; }

    private bool NeedsMajority => _peers.Length > 2;

    public void Dispose()
    {
        _disposed.Cancel();
        _running.Wait(TimeSpan.FromSeconds(10));
    }

    // A node that has been voted out cannot come back, so a new one takes its place.
    private async Task Run(string host, Action<bool> setActive, TextWriter log)
    {
        while (!_disposed.IsCancellationRequested)
        {
            var system = ActorSystem.Create("masters", Setup(host));
            try
            {
                log.WriteLine($"Election listening on {AkkaCluster.Get(system).SelfAddress}");
                await TakePart(AkkaCluster.Get(system), setActive, log);
            }
            finally
            {
                State = null;
                setActive(false);
                await system.Terminate();
            }
        }
    }

    private ActorSystemSetup Setup(string host)
    {
        var config = ConfigurationFactory.ParseString($$"""
            akka {
              loglevel = OFF
              stdout-loglevel = OFF
              actor.provider = cluster
              coordinated-shutdown.run-by-clr-shutdown-hook = off
              remote.dot-netty.tcp { hostname = "{{new Address(host, 0).Resolve()}}", port = 0, enable-ssl = on }
              cluster.split-brain-resolver.stable-after = 3s
              {{(NeedsMajority ? "" : "cluster.downing-provider-class = \"\"")}}
            }
            """);
        var key = _network.Key;
        var tls = new DotNettySslSetup(
            key.Certificate,
            suppressValidation: false,
            requireMutualAuthentication: true,
            (presented, _, _, _, _) => key.Matches(presented));
        return BootstrapSetup.Create().WithConfig(config).And(tls);
    }

    private async Task TakePart(AkkaCluster cluster, Action<bool> setActive, TextWriter log)
    {
        var (started, hasJoined) = (DateTime.UtcNow, false);
        while (!_disposed.IsCancellationRequested && !cluster.IsTerminated)
        {
            var members = cluster.State.Members.Where(member => member.Status == MemberStatus.Up).ToList();
            var self = State = new ElectionState(
                cluster.SelfAddress.ToString(),
                started,
                [.. cluster.State.Members.Select(member => member.Address.ToString())]);
            if (!hasJoined && (hasJoined = members.Exists(member => member.Address == cluster.SelfAddress)))
            {
                log.WriteLine($"This master has joined the election, as one of {members.Count}.");
            }

            setActive(members.Min(Member.AgeOrdering)?.Address == cluster.SelfAddress);
            foreach (var lost in NeedsMajority ? [] : cluster.State.Unreachable)
            {
                cluster.Down(lost.Address);
            }

            var others = (await Task.WhenAll(_peers.Select(Query)))
                .OfType<ElectionState>()
                .Where(other => other.Node != self.Node)
                .ToList();
            if (self.Members.Length == 0)
            {
                Join(cluster, self, others);
            }
            else if (others.Exists(other =>
                other.Members.Length > 0 && !other.Members.Intersect(self.Members).Any() && Outranks(other, self)))
            {
                return;
            }

            await Task.Delay(Tick);
        }
    }

    /// <summary>
    /// Of two that could each found or keep a cluster, the one in the larger does, and else the older.
    /// </summary>
    private static bool Outranks(ElectionState a, ElectionState b) =>
        (a.Members.Length, b.Started).CompareTo((b.Members.Length, a.Started)) > 0;

    private void Join(AkkaCluster cluster, ElectionState self, List<ElectionState> others)
    {
        if (others.Find(other => other.Members.Length > 0) is { } member)
        {
            cluster.Join(Akka.Actor.Address.Parse(member.Node));
        }
        else if (!others.Exists(other => Outranks(other, self))
            && (!NeedsMajority || 2 * (others.Count + 1) > _peers.Length))
        {
            cluster.Join(cluster.SelfAddress);
        }
    }

    private async Task<ElectionState?> Query(Address peer)
    {
        await using var link = _network.Connect(peer);
        link.Send(new QueryElection());
        var answer = link.ReceiveAsync();
        return await Task.WhenAny(answer, Task.Delay(PeerTimeout)) == answer ? await answer as ElectionState : null;
    }
}
