using System.Collections.Concurrent;
using Frames.Cluster.Standalone;
using Frames.Cluster.Transport;
using Frames.Core.Closures;
using Frames.Core.Execution;

namespace Frames.Cluster.Executors;

/// <summary>An executor's view of the other processes: where they are, and what they hold.</summary>
internal sealed class RemoteBlocks(Network network, Address driver, Address self, string selfId, RetryPolicy retries)
    : IRemoteBlocks
{
    private readonly ConcurrentDictionary<string, (Address Address, CancellationTokenSource Gone)> _peers = new();
    private readonly ConcurrentDictionary<CachedBlockId, string[]> _cached = new();
    private readonly ConcurrentDictionary<int, Lazy<object?>> _broadcasts = new();

    /// <summary>Where this executor serves its own blocks.</summary>
    public Address Self => self;

    public void Learn(AddStage stage)
    {
        foreach (var (id, address) in stage.Peers)
        {
            _peers.TryAdd(id, (address, new CancellationTokenSource()));
        }

        foreach (var (block, holders) in stage.Cached)
        {
            _cached[block] = holders;
        }
    }

    public void Lose(string executorId) => _ = _peers.GetValueOrDefault(executorId).Gone?.CancelAsync();

    public void Forget(int id)
    {
        _broadcasts.TryRemove(id, out _);
        foreach (var block in _cached.Keys.Where(block => block.RddId == id))
        {
            _cached.TryRemove(block, out _);
        }
    }

    public T Unpack<T>(byte[] closure) => ClosureReader.Read<T>(closure, copy => (copy as IBroadcast)?.Attach(this));

    /// <summary>A block of the driver, or null if it has none such.</summary>
    public BlockStream? OpenDriver(Message block) =>
        TryOpen(new BlockStream(network, driver, block, retries, CancellationToken.None));

    public Stream OpenShuffle(string executorId, int shuffleId, MapPart[] parts, CancellationToken cancellationToken)
    {
        if (executorId.StartsWith(ShuffleService.NamePrefix, StringComparison.Ordinal))
        {
            var service = Address.Parse(executorId[ShuffleService.NamePrefix.Length..]);
            _peers.TryAdd(executorId, (service, new CancellationTokenSource()));
        }

        // An executor that was lost before the stage was sent has no address. Reading from it fails at once.
        if (!_peers.TryGetValue(executorId, out var peer))
        {
            return Stream.Null;
        }

        // Between processes of one machine, compressing takes longer than sending.
        var block = new ShuffleBlockId(shuffleId, parts, Compress: peer.Address.Host != self.Host);
        return new BlockStream(network, peer.Address, block, retries, cancellationToken, peer.Gone.Token);
    }

    public Stream? OpenCached(int rddId, int partition, CancellationToken cancellationToken)
    {
        var block = new CachedBlockId(rddId, partition);
        foreach (var holder in _cached.GetValueOrDefault(block, []).Where(id => id != selfId && _peers.ContainsKey(id)))
        {
            var (address, gone) = _peers[holder];
            try
            {
                if (TryOpen(new BlockStream(network, address, block, RetryPolicy.Never, cancellationToken, gone.Token))
                    is { } stream)
                {
                    return stream;
                }
            }
            catch (IOException)
            {
                // Another holder may answer, and otherwise the lineage restores the partition.
            }
        }

        return null;
    }

    public object? BroadcastValue(int id, bool keep)
    {
        try
        {
            return keep ? _broadcasts.GetOrAdd(id, _ => new(Fetch)).Value : Fetch();
        }
        catch (IOException)
        {
            _broadcasts.TryRemove(id, out _);
            throw;
        }

        object? Fetch()
        {
            using var stream = OpenDriver(new BroadcastBlockId(id));
            return stream is null ? null : Unpack<object>(stream.ReadAll());
        }
    }

    private static BlockStream? TryOpen(BlockStream stream)
    {
        try
        {
            stream.Await();
            return stream;
        }
        catch (Exception error)
        {
            stream.Dispose();
            if (error is FileNotFoundException)
            {
                return null;
            }

            throw;
        }
    }
}
