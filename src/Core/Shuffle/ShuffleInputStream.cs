using Frames.Core.IO;

namespace Frames.Core.Shuffle;

/// <summary>The bytes that all map tasks wrote for one partition. A loss surfaces as a fetch failure.</summary>
internal sealed class ShuffleInputStream(int shuffleId, int mapCount, int partition, TaskContext task)
    : SequentialStream
{
    private IEnumerator<FrameInputStream>? _pieces;
    private FrameInputStream? _current;
    private (int Map, MapStatus? Status) _source;

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            for (_pieces ??= Pieces().GetEnumerator(); ; _current = _pieces.Current)
            {
                if (_current?.Read(buffer) is > 0 and var read)
                {
                    return read;
                }

                _current?.Dispose();
                _current = null;
                if (!_pieces.MoveNext())
                {
                    return 0;
                }
            }
        }
        catch (Exception cause) when (FetchFailedException.IsLoss(cause))
        {
            throw new FetchFailedException(shuffleId, _source.Map, _source.Status, cause);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _current?.Dispose();
        _pieces?.Dispose();
        base.Dispose(disposing);
    }

    private IEnumerable<FrameInputStream> Pieces()
    {
        var statuses = task.Env.MapOutputs.Require(shuffleId, 0, mapCount);
        using var remote = new RemoteParts(shuffleId, statuses.Select(status => (status, partition)), task);
        foreach (var (map, status) in statuses.Index().Where(entry => entry.Item.Sizes[partition] > 0))
        {
            _source = (map, status);
            task.Metrics.ShuffleReadBytes += status.Sizes[partition];
            if (status.ExecutorId == task.Env.ExecutorId)
            {
                foreach (var segment in task.Env.Shuffles.Get<FileMapOutput>(shuffleId, status.TaskId)
                    .SegmentsOf(partition))
                {
                    yield return segment.File.OpenRead(segment.Offset, segment.Length);
                }
            }
            else
            {
                while (remote.NextPiece(status.ExecutorId) is { } piece)
                {
                    yield return piece;
                }
            }
        }
    }
}
