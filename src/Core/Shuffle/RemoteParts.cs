using System.Runtime.InteropServices;
using Frames.Core.Execution;
using Frames.Core.IO;

namespace Frames.Core.Shuffle;

/// <summary>
/// The parts of a shuffle that a task reads from other executors. It asks each of them once, for all its parts, which
/// then arrive side by side and are taken in the order in which they were listed. A part is any number of pieces, each
/// a length and that many bytes of frames, and ends with the length 0.
/// </summary>
internal sealed class RemoteParts : IDisposable
{
    private readonly Dictionary<string, Stream> _streams = [];
    private Piece? _current;

    public RemoteParts(int shuffleId, IEnumerable<(MapStatus Status, int Partition)> parts, TaskContext task)
    {
        foreach (var group in task.Env.Remote is null ? [] : parts
            .Where(part => part.Status.ExecutorId != task.Env.ExecutorId && part.Status.Sizes[part.Partition] > 0)
            .GroupBy(part => part.Status.ExecutorId, part => new MapPart(part.Status.TaskId, part.Partition)))
        {
            _streams[group.Key] =
                task.Env.Remote!.OpenShuffle(group.Key, shuffleId, [.. group], task.CancellationToken);
        }
    }

    public static void WriteLength(Stream target, long length) =>
        target.Write(MemoryMarshal.AsBytes(new Span<long>(ref length)));

    /// <summary>The next piece of an executor's current part, or null at the part's end.</summary>
    public FrameInputStream? NextPiece(string executorId)
    {
        _current?.CopyTo(Stream.Null);
        var (stream, length) = (_streams[executorId], 0L);
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<long>(ref length)));
        _current = length > 0 ? new Piece(stream, length) : null;
        return _current is null ? null : new FrameInputStream(_current, length);
    }

    public void Dispose()
    {
        foreach (var stream in _streams.Values)
        {
            stream.Dispose();
        }
    }

    private sealed class Piece(Stream source, long length) : SequentialStream
    {
        private long _left = length;

        public override bool CanRead => true;

        public override int Read(Span<byte> buffer)
        {
            var read = _left == 0 ? 0 : source.Read(buffer[..(int)Math.Min(buffer.Length, _left)]);
            _left -= read;
            return read;
        }
    }
}
