using Frames.Core.Execution;

namespace Frames.Core.IO;

/// <summary>
/// Bytes that a task has moved out of memory. Its streams are sequential and buffered, and compress and checksum what
/// passes through. Flush or dispose of a writer before reading; a second writer appends.
/// </summary>
internal sealed class SpillFile(ScratchSpace space, TaskMetrics metrics) : IDisposable
{
    private readonly ScratchFile _file = space.CreateFile("spill");

    /// <summary>The bytes on disk.</summary>
    public long Length => _file.Length;

    public Stream OpenWrite() => new FrameOutputStream(Append, space.Compresses);

    public Stream OpenRead()
    {
        _file.Rest();
        return _file.OpenRead(0, Length);
    }

    public void Dispose() => _file.Dispose();

    private void Append(ReadOnlySpan<byte> frame)
    {
        _file.Append(frame);
        metrics.SpilledBytes += frame.Length;
    }
}
