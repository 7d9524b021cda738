using System.Globalization;
using System.Runtime.InteropServices;
using Frames.Cluster.Executors;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;
using Frames.Core.Files;
using Frames.Core.IO;
using Frames.Core.Shuffle;

namespace Frames.Cluster.Standalone;

/// <summary>
/// Serves one application's map outputs from a worker, so that they outlive the executors that wrote them. It has a
/// port and a folder of its own, takes only that application's key, and lasts as long as its conversation with the
/// driver.
/// </summary>
/// <remarks>
/// An output is one file: each partition as it is sent, and then an index of where they start and the last one ends.
/// </remarks>
internal sealed class ShuffleService : IDisposable
{
    /// <summary>Tells an executor the service's name and then, after a space, its folder.</summary>
    public const string Variable = "FRAMES_SHUFFLE_SERVICE";

    /// <summary>What precedes a service's address in the name by which map outputs refer to it.</summary>
    public const string NamePrefix = "service@";

    internal static readonly Setting<bool> Enabled = Setting.Boolean(
        "spark.shuffle.service.enabled",
        false,
        "Whether standalone workers keep shuffle output for executors that go.");

    private readonly ScratchSpace _scratch;
    private readonly Network _network;
    private readonly Server _server;
    private readonly string _folder;

    public ShuffleService(ExecutorSpec app)
    {
        var conf = new FramesConf().Set(ScratchSpace.LocalDir.Key, app.LocalDir)
            .Set(Network.TimeoutSetting.Key, app.Timeout.TotalSeconds.ToString(CultureInfo.InvariantCulture));
        _scratch = new ScratchSpace(conf);
        _folder = _scratch.CreateFolder("service");
        _network = new Network(ClusterKey.Parse(app.Key, app.AppId), conf);
        _server = new Server(new Address(app.Driver.LocalHostFacing(), 0), _network, converse: null, Serve);
        Ended = Task.Run(() => FollowDriver(app.Driver));
    }

    /// <summary>Completes when the driver has gone.</summary>
    public Task Ended { get; }

    /// <summary>The value of <see cref="Variable"/>.</summary>
    public string Contact => $"{NamePrefix}{_server.Address} {_folder}";

    /// <summary>On an executor, moves a map output to its worker's service, and returns where it is now.</summary>
    public static MapStatus HandOver(string contact, int shuffleId, MapStatus status, ShuffleStore store)
    {
        var (name, folder) = (contact.Split(' ', 2)[0], contact.Split(' ', 2)[1]);
        using var output = store.Take(shuffleId, status.TaskId);
        using var file = File.Create(PathOf(folder, shuffleId, status.TaskId));
        var starts = new long[status.Sizes.Length + 1];
        for (var partition = 0; partition < status.Sizes.Length; partition++)
        {
            output.Serve(partition, file, compress: true);
            starts[partition + 1] = file.Position;
        }

        // In reverse, so that a reader finds a partition from the end without knowing how many there are.
        Array.Reverse(starts);
        file.Write(MemoryMarshal.AsBytes(starts.AsSpan()));
        return status with { ExecutorId = name };
    }

    public void Dispose()
    {
        _server.Dispose();
        _network.Dispose();
        _scratch.Dispose();
    }

    private static string PathOf(string folder, int shuffleId, long taskId) =>
        Path.Combine(folder, FormattableString.Invariant($"{shuffleId}-{taskId}"));

    private async Task FollowDriver(Address driver)
    {
        await using var link = _network.Connect(driver);
        link.Send(new ServiceHello());
        while (await link.ReceiveAsync() is { } message)
        {
            if (message is Free(var id))
            {
                Array.ForEach(Directory.GetFiles(_folder, FormattableString.Invariant($"{id}-*")), File.Delete);
            }
        }
    }

    private void Serve(Message block, Stream target, CancellationToken cancellationToken)
    {
        var (shuffleId, parts, _) = block as ShuffleBlockId ?? throw new IOException("A service holds no such block.");
        Span<long> bounds = stackalloc long[2];
        foreach (var (taskId, partition) in parts)
        {
            var path = PathOf(_folder, shuffleId, taskId);
            using var file = LocalFileStore.OpenPath(path);
            var entry = new FileInfo(path).Length - ((partition + 2L) * sizeof(long));
            file.ReadExactly(MemoryMarshal.AsBytes(bounds), Math.Max(0, entry));
            if (bounds is not [var end, >= 0 and var start] || start > end || end > entry)
            {
                throw new IOException("Its index is damaged.");
            }

            new FileRangeStream(file, start, end).CopyTo(target);
            RemoteParts.WriteLength(target, 0);
        }
    }
}
