using Frames.Core.IO;
using Frames.Core.Memory;

namespace Frames.Core.Shuffle;

/// <summary>
/// A writer that does not sort: it keeps a stream open for each partition. If the streams' buffers are refused memory,
/// it closes them all and opens them again as records come.
/// </summary>
internal abstract class StreamingShuffleWriter(int partitions, TaskContext task) : IShuffleWriter
{
    private const int MinOpenStreams = 16;

    private readonly MemoryReservation _memory = task.Reserve("shuffle write");
    private readonly Stream?[] _streams = new Stream?[partitions];

    protected TaskContext Task => task;

    /// <summary>For each partition, the frames that have been written, in order.</summary>
    protected List<FileSegment>?[] Segments { get; } = new List<FileSegment>?[partitions];

    public void Write(int partition, ReadOnlySpan<byte> record) =>
        (_streams[partition] ??= Open(partition)).Write(record);

    public FileMapOutput Finish()
    {
        CloseStreams();
        return Seal();
    }

    protected abstract ScratchFile FileOf(int partition);

    protected abstract FileMapOutput Seal();

    private FrameOutputStream Open(int partition)
    {
        if (!_memory.TryGrow(FrameHeader.MaxLength))
        {
            if (_memory.Size >= MinOpenStreams * FrameHeader.MaxLength)
            {
                CloseStreams();
            }

            _memory.Grow(FrameHeader.MaxLength);
        }

        var file = FileOf(partition);
        var segments = Segments[partition] ??= [];
        return new FrameOutputStream(Append, task.Env.Scratch.Compresses);

        void Append(ReadOnlySpan<byte> frame)
        {
            var offset = file.Append(frame);
            if (segments is [.., var last] && last.File == file && last.Offset + last.Length == offset)
            {
                segments[^1] = last with { Length = last.Length + frame.Length };
            }
            else
            {
                segments.Add(new FileSegment(file, offset, frame.Length));
            }
        }
    }

    private void CloseStreams()
    {
        Array.ForEach(_streams, stream => stream?.Dispose());
        Array.Clear(_streams);
        _memory.Resize(0);
    }
}

/// <summary>The bypass mode of the sort shuffle: it streams to a temporary file, and then groups the frames.</summary>
internal sealed class BypassShuffleWriter(int partitions, TaskContext task) : StreamingShuffleWriter(partitions, task)
{
    private ScratchFile? _unordered;

    protected override ScratchFile FileOf(int partition) =>
        _unordered ??= Task.Own(Task.Env.Scratch.CreateFile("bypass"));

    protected override FileMapOutput Seal() => FileMapOutput.InOneFile(Segments.Length, Task, (partition, file) =>
        Segments[partition]?.ForEach(segment => segment.File.CopyTo(file, segment.Offset, segment.Length)));
}

/// <summary>The hash shuffle, with consolidated files: all map tasks append to one file for each partition.</summary>
internal sealed class HashShuffleWriter(int shuffleId, int partitions, TaskContext task)
    : StreamingShuffleWriter(partitions, task)
{
    protected override ScratchFile FileOf(int partition) =>
        Task.Env.Shuffles.SharedFile(shuffleId, partition) ?? throw new OperationCanceledException();

    protected override FileMapOutput Seal()
    {
        Array.ForEach(Segments, segments => segments?[^1].File.Rest());
        return new FileMapOutput(Segments, ownFile: null);
    }
}
