using Apache.Arrow;
using Apache.Arrow.Flight;
using Apache.Arrow.Flight.Client;
using Frames.Core.Configuration;
using Frames.Core.IO;
using Google.Protobuf;
using Grpc.Core;

namespace Frames.Cluster.Transport;

/// <summary>How often and how patiently a fetch is tried again.</summary>
internal sealed record RetryPolicy(int Retries, TimeSpan Wait)
{
    internal static readonly Setting<int> MaxRetries = Setting.Integer(
        "spark.shuffle.io.maxRetries", 3, "How often a fetch whose connection fails is tried again.");

    internal static readonly Setting<TimeSpan> RetryWait = Setting.Duration(
        "spark.shuffle.io.retryWait", "5s", "The pause before a fetch is tried again.");

    public static RetryPolicy Never { get; } = new(0, TimeSpan.Zero);

    public static RetryPolicy Of(FramesConf conf) => new(conf.Get(MaxRetries), conf.Get(RetryWait));
}

/// <summary>
/// A block of another process. The request leaves at once, and HTTP/2's window bounds what arrives before it is read.
/// A failure is an <see cref="IOException"/>, and a <see cref="FileNotFoundException"/> if the block is not there.
/// </summary>
internal sealed class BlockStream : SequentialStream
{
    private readonly FlightClient _client;
    private readonly Message _block;
    private readonly RetryPolicy _retries;
    private readonly CancellationToken _cancellation;
    private readonly CancellationTokenSource _abandoned;
    private FlightRecordBatchStreamingCall _call;
    private ReadOnlyMemory<byte> _unread;
    private long _received;
    private int _failures;

    /// <param name="network">This process's connections.</param>
    /// <param name="address">The other process.</param>
    /// <param name="block">What to ask it for.</param>
    /// <param name="retries">What to do if the connection fails.</param>
    /// <param name="cancellationToken">Cancels the reading.</param>
    /// <param name="gone">
    /// Signals that the other process is known to be lost, so that waiting for it is pointless.
    /// </param>
    public BlockStream(
        Network network,
        Address address,
        Message block,
        RetryPolicy retries,
        CancellationToken cancellationToken,
        CancellationToken gone = default)
    {
        (_client, _block, _retries, _cancellation) =
            (new FlightClient(network.ChannelTo(address)), block, retries, cancellationToken);
        _abandoned = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, gone);
        _call = Request();
    }

    public override bool CanRead => true;

    /// <summary>Waits until there are bytes to read. False at the end of the block.</summary>
    public bool Await()
    {
        while (_unread.IsEmpty)
        {
            try
            {
                if (!_call.ResponseStream.MoveNext(_abandoned.Token).GetAwaiter().GetResult())
                {
                    return false;
                }

                var bytes = (UInt8Array)_call.ResponseStream.Current.Column(0);
                _unread = bytes.ValueBuffer.Memory[..bytes.Length];
                _received += bytes.Length;
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
            {
                throw new FileNotFoundException(error.Status.Detail);
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                Retry(error);
            }
        }

        return true;
    }

    public byte[] ReadAll()
    {
        var all = new MemoryStream();
        CopyTo(all);
        return all.ToArray();
    }

    public override int Read(Span<byte> buffer)
    {
        var count = Await() ? Math.Min(buffer.Length, _unread.Length) : 0;
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _call.Dispose();
        _abandoned.Dispose();
        base.Dispose(disposing);
    }

    private FlightRecordBatchStreamingCall Request() => _client.GetStream(
        new FlightTicket(ByteString.CopyFrom(Message.ToBytes(new BlockTicket(_block, _received)))),
        null,
        null,
        _abandoned.Token);

    private void Retry(Exception error)
    {
        var givesUp = _failures++ == _retries.Retries || _abandoned.Token.WaitHandle.WaitOne(_retries.Wait);
        _cancellation.ThrowIfCancellationRequested();
        if (givesUp)
        {
            throw new IOException($"The process that holds it does not answer. {error.GetBaseException().Message}");
        }

        _call.Dispose();
        _call = Request();
    }
}
