using System.Text;

namespace Frames.Core.Files;

/// <summary>
/// Reads the UTF-8 lines that start in a split. A line ends at LF, CR or CR LF, and may run past the split.
/// </summary>
internal static class TextLines
{
    public static IEnumerable<string> Read(FileSplit split, TaskContext task)
    {
        // Reading starts one byte early and drops a line. That is the end of the line that the previous split owns.
        var position = Math.Max(0, split.Start - 1);
        var limit = split.IsGzip ? long.MaxValue : split.End;
        using var stream = task.Own(split.IsGzip ? FileSplit.OpenContent(split.File) : split.File.OpenStream(position));
        var buffer = new byte[64 << 10];
        var (start, end, exhausted) = (0, 0, false);
        while (position < limit && (start < end || !exhausted))
        {
            var length = buffer.AsSpan(start..end).IndexOfAny((byte)'\n', (byte)'\r');

            // The byte after a line's end is needed too, to tell CR from CR LF.
            if (!exhausted && (length < 0 || start + length + 1 == end))
            {
                task.CancellationToken.ThrowIfCancellationRequested();
                (buffer, start, end) = (Compact(buffer, start, end), 0, end - start);
                var read = stream.Read(buffer.AsSpan(end));
                (end, exhausted) = (end + read, read == 0);
                continue;
            }

            length = length < 0 ? end - start : length;
            if (position >= split.Start)
            {
                var mark = position == 0 && buffer.AsSpan(start, length).StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
                yield return Encoding.UTF8.GetString(buffer, start + mark, length - mark);
            }

            var taken =
                Math.Min(end - start, length + (buffer.AsSpan((start + length)..end).StartsWith("\r\n"u8) ? 2 : 1));
            start += taken;
            position += taken;
        }
    }

    private static byte[] Compact(byte[] buffer, int start, int end)
    {
        if (end - start >= 1 << 30)
        {
            throw new InvalidDataException("It has a line of more than 1 GB.");
        }

        var target = end - start == buffer.Length ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(start..end).CopyTo(target);
        return target;
    }
}
