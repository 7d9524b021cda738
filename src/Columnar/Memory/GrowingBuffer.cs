namespace Frames.Columnar.Memory;

/// <summary>A pooled native buffer that a reader fills again and again, and that grows to the largest use.</summary>
internal sealed unsafe class GrowingBuffer : IDisposable
{
    private NativeBuffer _buffer;

    public byte* Start => _buffer.Start;

    public long Capacity => _buffer.Length;

    /// <summary>
    /// Makes room for some bytes and the usual padding. Only the first <paramref name="keep"/> bytes stay.
    /// </summary>
    public byte* Ensure(long bytes, long keep = 0)
    {
        if (_buffer.Start == null || bytes > _buffer.Length)
        {
            var larger = NativeBuffer.Rent(bytes);
            Buffer.MemoryCopy(_buffer.Start, larger.Start, bytes, keep);
            _buffer.Return();
            _buffer = larger;
        }

        return _buffer.Start;
    }

    public void Dispose()
    {
        _buffer.Return();
        _buffer = default;
    }
}
