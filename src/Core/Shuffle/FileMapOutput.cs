using Frames.Core.IO;

namespace Frames.Core.Shuffle;

/// <summary>A range of a scratch file that holds whole frames.</summary>
internal readonly record struct FileSegment(ScratchFile File, long Offset, long Length)
{
    /// <summary>Writes the range as one piece for <see cref="RemoteParts"/>.</summary>
    public void Serve(Stream target)
    {
        using var source = File.OpenRange(Offset, Length);
        RemoteParts.WriteLength(target, Length);
        source.CopyTo(target);
        if (source.Remaining > 0)
        {
            throw new EndOfStreamException("Its file is cut short.");
        }
    }
}

/// <summary>The index of a map task's output: the segments of each partition, in order.</summary>
/// <param name="segments">For each partition its segments, or null if it is empty.</param>
/// <param name="ownFile">The task's data file, or null if the segments lie in files that the shuffle owns.</param>
internal sealed class FileMapOutput(List<FileSegment>?[] segments, ScratchFile? ownFile) : IMapOutput
{
    public long[] Sizes { get; } = Array.ConvertAll(segments, parts => parts?.Sum(part => part.Length) ?? 0);

    public IReadOnlyList<FileSegment> SegmentsOf(int partition) => segments[partition] ?? [];

    /// <summary>Builds one data file, in which <paramref name="write"/> appends each partition in turn.</summary>
    public static FileMapOutput InOneFile(int partitions, TaskContext task, Action<int, ScratchFile> write)
    {
        var file = task.Env.Scratch.CreateFile("shuffle");
        try
        {
            var segments = new List<FileSegment>?[partitions];
            for (var partition = 0; partition < partitions; partition++)
            {
                var start = file.Length;
                write(partition, file);
                segments[partition] = file.Length > start ? [new FileSegment(file, start, file.Length - start)] : null;
            }

            file.Rest();
            return new FileMapOutput(segments, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public void Serve(int partition, Stream target, bool compress)
    {
        foreach (var segment in SegmentsOf(partition))
        {
            segment.Serve(target);
        }
    }

    public void Dispose() => ownFile?.Dispose();
}
