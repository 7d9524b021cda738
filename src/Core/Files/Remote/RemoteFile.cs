namespace Frames.Core.Files.Remote;

/// <summary>
/// Turns small reads into few requests. It keeps several blocks, since Parquet's columns are read side by side.
/// </summary>
internal sealed class RemoteFile(ObjectStore store, FileEntry file) : ReadableFile
{
    private const int BlockBytes = 1 << 20;
    private const int MostBlocks = 24;

    // The block that was used last comes last.
    private readonly List<(long Start, byte[] Bytes)> _blocks = [];

    public override int Read(Span<byte> buffer, long offset)
    {
        if (offset >= file.Length)
        {
            return 0;
        }

        var start = offset - (offset % BlockBytes);
        var rest = BlockAt(start).AsSpan((int)(offset - start));
        var count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        return count;
    }

    public override void Dispose() => _blocks.Clear();

    private byte[] BlockAt(long start)
    {
        lock (_blocks)
        {
            var index = _blocks.FindLastIndex(block => block.Start == start);
            var bytes = index >= 0
                ? _blocks[index].Bytes
                : store.Download(file, start, (int)Math.Min(BlockBytes, file.Length - start));
            if (index >= 0 || _blocks.Count == MostBlocks)
            {
                _blocks.RemoveAt(Math.Max(index, 0));
            }

            _blocks.Add((start, bytes));
            return bytes;
        }
    }
}
