using System.Text;
using Frames.Core.Files;

namespace Frames.Core;

/// <summary>
/// Makes RDDs from collections and files. A path may name a file, a folder or a glob, or several of them with commas
/// between. Files whose names end in <c>.gz</c> are decompressed where text is read.
/// </summary>
public static class RddSources
{
    /// <summary>Cuts a copy of a collection into partitions of nearly equal size, in order.</summary>
    public static Rdd<T> Parallelize<T>(this FramesContext context, IEnumerable<T> items, int? partitions = null)
    {
        var all = items.ToArray();
        var parts = partitions ?? context.DefaultParallelism;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(parts, nameof(partitions));
        int Start(int partition) => (int)((long)all.Length * partition / parts);

        // An executor fetches only the slices that its tasks read.
        var slices = Enumerable.Range(0, parts)
            .Select(partition =>
                new Broadcast<T[]>(context, all[Start(partition)..Start(partition + 1)], isKept: false))
            .ToArray();
        return context.Generate(
            parts, (partition, task) => Cancellable(slices[partition].Value, task), nameof(Parallelize));
    }

    /// <summary>An RDD with no partitions.</summary>
    public static Rdd<T> EmptyRdd<T>(this FramesContext context) =>
        context.Generate<T>(0, (_, _) => [], nameof(EmptyRdd));

    /// <summary>The numbers from <paramref name="start"/> up to, but without, <paramref name="end"/>.</summary>
    public static Rdd<long> Range(
        this FramesContext context, long start, long end, long step = 1, int? partitions = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(step);
        var parts = partitions ?? context.DefaultParallelism;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(parts, nameof(partitions));
        var count = Int128.Max(0, ((Int128)end - start + step - Math.Sign(step)) / step);
        return context.Generate(parts, Numbers, nameof(Range));

        IEnumerable<long> Numbers(int partition, TaskContext task)
        {
            var first = count * partition / parts;
            var value = (long)(start + first * step);
            for (var left = (ulong)(count * (partition + 1) / parts - first); left > 0; left--, value += step)
            {
                task.CancellationToken.ThrowIfCancellationRequested();
                yield return value;
            }
        }
    }

    /// <summary>The lines of UTF-8 text files. Bytes that are not UTF-8 become U+FFFD.</summary>
    public static Rdd<string> TextFile(this FramesContext context, string path, int? minPartitions = null) =>
        context.FromSplits(path, minPartitions, TextLines.Read, nameof(TextFile));

    /// <summary>Each text file as its path and its content.</summary>
    public static Rdd<(string Path, string Content)> WholeTextFiles(
        this FramesContext context, string path, int? minPartitions = null) =>
        context.FromFiles(path, minPartitions, nameof(WholeTextFiles), file =>
        {
            using var reader = new StreamReader(FileSplit.OpenContent(file), Encoding.UTF8);
            return reader.ReadToEnd();
        });

    /// <summary>Each file as its path and its bytes.</summary>
    public static Rdd<(string Path, byte[] Content)> BinaryFiles(
        this FramesContext context, string path, int? minPartitions = null) =>
        context.FromFiles(path, minPartitions, nameof(BinaryFiles), file =>
        {
            using var stream = file.OpenStream();
            var bytes = new byte[file.Length <= Array.MaxLength
                ? file.Length
                : throw new IOException("It is over 2 GB.")];
            stream.ReadExactly(bytes);
            return bytes;
        });

    /// <summary>
    /// The items that <see cref="RddOutputs.SaveAsObjectFile"/> or a checkpoint wrote, with a partition for each file.
    /// Such a file names the types to create, so read only those that you trust.
    /// </summary>
    public static Rdd<T> ObjectFile<T>(this FramesContext context, string path)
    {
        var files = List(context, path);
        return context.Generate(
            files.Count,
            (index, task) => FileSplit.Explained(files[index], ObjectFiles.Read<T>(files[index], task)),
            nameof(ObjectFile));
    }

    /// <summary>The pairs of Hadoop sequence files. <see cref="ValueTuple"/> stands for NullWritable.</summary>
    public static Rdd<(TKey Key, TValue Value)> SequenceFile<TKey, TValue>(
        this FramesContext context, string path, int? minPartitions = null)
    {
        _ = (Writables.For<TKey>(), Writables.For<TValue>());
        return context.FromSplits(path, minPartitions, SequenceFiles.Read<TKey, TValue>, nameof(SequenceFile));
    }

    private static IEnumerable<T> Cancellable<T>(T[] items, TaskContext task)
    {
        foreach (var item in items)
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            yield return item;
        }
    }

    private static Rdd<T> FromSplits<T>(
        this FramesContext context,
        string path,
        int? minPartitions,
        Func<FileSplit, TaskContext, IEnumerable<T>> read,
        string name)
    {
        var splits = FileSplit.Cut(List(context, path), MinPartitions(context, minPartitions), context.Conf);
        return context.Generate(
            splits.Length, (index, task) => FileSplit.Explained(splits[index].File, read(splits[index], task)), name);
    }

    private static Rdd<(string, T)> FromFiles<T>(
        this FramesContext context, string path, int? minPartitions, string name, Func<FileEntry, T> read)
    {
        var files = List(context, path);
        var bySize = files.Sum(file => file.Length) / Math.Max(1, context.Conf.Get(FileSplit.MaxBytes));
        var partitions = Math.Max(1, Math.Min(files.Count, Math.Max(bySize, MinPartitions(context, minPartitions))));
        return context.Parallelize(files, (int)partitions).Derive(
            (_, _, some) => some.SelectMany(
                file => FileSplit.Explained(file, new[] { file }.Select(read)), (file, content) =>
                    (file.Path, content)),
            name: name);
    }

    private static int MinPartitions(FramesContext context, int? minPartitions)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(minPartitions ?? 1, nameof(minPartitions));
        return minPartitions ?? context.DefaultParallelism;
    }

    private static List<FileEntry> List(FramesContext context, string path)
    {
        var store = FileStore.For(path, context.Conf);
        var isList = path.Contains(',') && store.Find(store.Normalize(path)) is null;
        return FileListing.Expand(isList ? SplitOutsideBraces(path) : [path], context.Conf)
            .ConvertAll(listed => listed.File);
    }

    private static IEnumerable<string> SplitOutsideBraces(string paths)
    {
        var (start, depth) = (0, 0);
        for (var i = 0; i <= paths.Length; i++)
        {
            if (i == paths.Length || (paths[i] == ',' && depth == 0))
            {
                yield return paths[start..i];
                start = i + 1;
            }
            else
            {
                depth += paths[i] switch { '{' => 1, '}' => -1, _ => 0 };
            }
        }
    }
}
