using System.Threading.Channels;
using Frames.Core.Serialization;
using Grpc.Core;

namespace Frames.Cluster.Transport;

/// <summary>Anything that one process tells another. Messages are records, written field by field.</summary>
internal abstract record Message
{
    /// <summary>The one gRPC method: a stream of messages in each direction.</summary>
    public static Method<Message, Message> Exchange { get; } = new(
        MethodType.DuplexStreaming,
        "frames.v1.Cluster",
        nameof(Exchange),
        Marshallers.Create(ToBytes, FromBytes),
        Marshallers.Create(ToBytes, FromBytes));

    public static byte[] ToBytes(Message message)
    {
        var writer = new ByteWriter();
        Serializer<Message>.Default.Write(writer, message);
        return writer.Written.ToArray();
    }

    public static Message FromBytes(byte[] bytes)
    {
        using var reader = new ByteReader(new MemoryStream(bytes));
        return Serializer<Message>.Default.Read(reader);
    }
}

/// <summary>
/// One end of a conversation between two processes. Messages arrive in order, and sending never blocks or fails. The
/// conversation ends when either end closes it, dies, or stops answering the transport's pings; that is how every
/// process learns that another is gone.
/// </summary>
internal sealed class Link : IAsyncDisposable
{
    private readonly Channel<Message> _outbox = Channel.CreateUnbounded<Message>(new() { SingleReader = true });
    private readonly CancellationTokenSource _closed = new();
    private readonly IAsyncStreamReader<Message> _reader;
    private readonly IDisposable? _call;
    private readonly Task _sending;

    public Link(IAsyncStreamReader<Message> reader, IAsyncStreamWriter<Message> writer, IDisposable? call = null)
    {
        (_reader, _call) = (reader, call);
        _sending = Task.Run(() => SendAll(writer));
    }

    /// <summary>Why the conversation ended, if neither end closed it.</summary>
    public Exception? Failure { get; private set; }

    public void Send(Message message) => _outbox.Writer.TryWrite(message);

    /// <summary>The next message, or null once the conversation has ended.</summary>
    public async Task<Message?> ReceiveAsync()
    {
        try
        {
            return await _reader.MoveNext(_closed.Token).WaitAsync(_closed.Token) ? _reader.Current : null;
        }
        catch (Exception error) when (IsBreak(error))
        {
            Failure ??= _closed.IsCancellationRequested
                ? null
                : (error as RpcException)?.Status.DebugException ?? error;
            return null;
        }
    }

    /// <summary>Makes the one who receives see the end. Any thread may call it.</summary>
    public void Close() => _ = _closed.CancelAsync();

    /// <summary>Gives what has been sent a moment to leave, and ends the conversation.</summary>
    public async ValueTask DisposeAsync()
    {
        _outbox.Writer.TryComplete();
        await Task.WhenAny(_sending, Task.Delay(TimeSpan.FromSeconds(1)));
        _call?.Dispose();
    }

    private static bool IsBreak(Exception error) =>
        error is RpcException or IOException or OperationCanceledException or InvalidOperationException;

    private async Task SendAll(IAsyncStreamWriter<Message> writer)
    {
        try
        {
            await foreach (var message in _outbox.Reader.ReadAllAsync())
            {
                await writer.WriteAsync(message);
            }
        }
        catch (Exception error) when (IsBreak(error))
        {
            // The receiving side sees the break too, and reports it.
            _outbox.Writer.TryComplete();
        }
    }
}
