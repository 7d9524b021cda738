using Frames.Core.IO;
using Frames.Core.Memory;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// Room for the open pages of a scan. Each column has one open, and the writer chose its size. Those that the budget
/// cannot hold lie in scratch files.
/// </summary>
internal sealed unsafe class PageSpace(TaskContext task) : IDisposable
{
    /// <summary>A scan has so much whatever other operators hold.</summary>
    private const long LeastBytes = 16 << 20;

    private const long LeastMappedBytes = 64 << 10;

    private readonly MemoryReservation _memory = task.Reserve("Parquet pages");
    private readonly Dictionary<GrowingBuffer, MappedScratch> _mapped = [];

    /// <summary>The bytes that it has reserved for buffers.</summary>
    public long Bytes => _memory.Size;

    /// <summary>Room for a page in a buffer, or in a file that stands in for that buffer from now on.</summary>
    public byte* Place(GrowingBuffer buffer, long bytes)
    {
        var (growth, padded) = (bytes - buffer.Capacity, bytes + NativeBuffer.Padding);
        if (growth <= 0)
        {
            return buffer.Ensure(bytes);
        }

        if (_mapped.TryGetValue(buffer, out var file) && file.Length >= padded)
        {
            return file.Start;
        }

        _mapped.Remove(buffer);
        file?.Dispose();
        if (bytes < LeastMappedBytes || _memory.Size + growth <= LeastBytes)
        {
            _memory.Grow(growth);
        }
        else if (!_memory.TryGrow(growth))
        {
            return (_mapped[buffer] = new MappedScratch(task.Env.Scratch, padded)).Start;
        }

        return buffer.Ensure(bytes);
    }

    public void Dispose()
    {
        _mapped.Values.ToList().ForEach(file => file.Dispose());
        _mapped.Clear();
        _memory.Dispose();
    }
}
