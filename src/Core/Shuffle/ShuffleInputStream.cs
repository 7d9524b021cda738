using Frames.Core.IO;

namespace Frames.Core.Shuffle;

/// <summary>The bytes that all map tasks wrote for one partition. A loss surfaces as a fetch failure.</summary>
internal sealed class ShuffleInputStream(int shuffleId, int mapCount, int partition, TaskContext task)
    : SequentialStream
{
    private readonly Queue<FileSegment> _segments = new();
    private FrameInputStream? _current;
    private MapStatus? _status;
    private int _map = -1;

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            do
            {
                if (_current?.Read(buffer) is > 0 and var read)
                {
                    return read;
                }
            }
            while (OpenNextSegment());
            return 0;
        }
        catch (Exception cause) when (FetchFailedException.IsLoss(cause))
        {
            throw new FetchFailedException(shuffleId, _map, _status, cause);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _current?.Dispose();
        base.Dispose(disposing);
    }

    private bool OpenNextSegment()
    {
        _current?.Dispose();
        _current = null;
        while (_segments.Count == 0 && _map + 1 < mapCount)
        {
            (var output, _status) = task.Env.Shuffles.Get<FileMapOutput>(shuffleId, ++_map);
            task.Metrics.ShuffleReadBytes += output.Sizes[partition];
            foreach (var segment in output.SegmentsOf(partition))
            {
                _segments.Enqueue(segment);
            }
        }

        _current = _segments.TryDequeue(out var next) ? next.File.OpenRead(next.Offset, next.Length) : null;
        return _current is not null;
    }
}
