using Frames.Core.Configuration;

namespace Frames.Core.Files;

/// <summary>The bytes of a file in which one task's records start.</summary>
internal sealed record FileSplit(FileEntry File, long Start, long End)
{
    internal static readonly Setting<long> MaxBytes = Setting.Bytes(
        "spark.files.maxPartitionBytes", "32m", "The most of a file that one partition of an RDD reads.");

    public bool IsGzip => IsGzipName(File);

    /// <summary>Cuts files into at least the given number of splits, as far as they can be cut.</summary>
    public static FileSplit[] Cut(IReadOnlyList<FileEntry> files, int minSplits, FramesConf conf)
    {
        var goal = Math.Max(1, Math.Min(files.Sum(file => file.Length) / minSplits, conf.Get(MaxBytes)));
        return
        [
            .. from file in files
            // As in Hadoop, a remainder of up to a tenth of a split is not worth a task of its own.
            let count = IsGzipName(file) ? 1 : Math.Max(1, (int)Math.Ceiling((double)file.Length / goal - 0.1))
            from index in Enumerable.Range(0, count)
            select new FileSplit(file, index * goal, index == count - 1 ? file.Length : (index + 1) * goal),
        ];
    }

    /// <summary>The whole content of a file, decompressed if its name ends in <c>.gz</c>.</summary>
    public static Stream OpenContent(FileEntry file) =>
        IsGzipName(file) ? new CheckedGzipStream(file.OpenStream()) : file.OpenStream();

    /// <summary>Names the file in the errors that reading it raises.</summary>
    public static IEnumerable<T> Explained<T>(FileEntry file, IEnumerable<T> records)
    {
        using var cursor = records.GetEnumerator();
        while (true)
        {
            try
            {
                if (!cursor.MoveNext())
                {
                    yield break;
                }
            }
            catch (Exception cause) when (cause is IOException or InvalidDataException or UnauthorizedAccessException)
            {
                throw new FramesException("FAILED_READ_FILE", $"Cannot read {file.Path}. {cause.Message}", cause);
            }

            yield return cursor.Current;
        }
    }

    private static bool IsGzipName(FileEntry file) => file.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
}
