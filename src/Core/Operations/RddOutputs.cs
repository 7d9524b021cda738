using System.Globalization;
using System.IO.Compression;
using Frames.Core.Execution;
using Frames.Core.Files;

namespace Frames.Core;

/// <summary>
/// Saves an RDD to a new folder, with a file for each partition. The folder appears whole or not at all, and a path
/// that exists already is refused.
/// </summary>
public static class RddOutputs
{
    /// <summary>Saves each item as a line of UTF-8, formatted in the invariant culture.</summary>
    public static void SaveAsTextFile<T>(this Rdd<T> rdd, string path, bool gzip = false) =>
        rdd.Save(path, gzip ? ".gz" : "", ActionRunner.CallSite(), (items, stream) =>
        {
            using var writer = new StreamWriter(gzip ? new GZipStream(stream, CompressionLevel.Optimal) : stream);

            foreach (var item in items)
            {
                writer.Write(item as string ?? InvariantText(item));
                writer.Write('\n');
            }
        });

    /// <summary>Saves the items for <see cref="RddSources.ObjectFile"/> to read.</summary>
    public static void SaveAsObjectFile<T>(this Rdd<T> rdd, string path) =>
        rdd.Save(path, "", ActionRunner.CallSite(), ObjectFiles.Write);

    /// <summary>Saves pairs as Hadoop sequence files, with the Writable types that match theirs.</summary>
    public static void SaveAsSequenceFile<TKey, TValue>(this Rdd<(TKey Key, TValue Value)> rdd, string path)
    {
        _ = (Writables.For<TKey>(), Writables.For<TValue>());
        rdd.Save(path, "", ActionRunner.CallSite(), SequenceFiles.Write);
    }

    internal static void Save<T>(
        this Rdd<T> rdd,
        string path,
        string extension,
        string callSite,
        Action<IEnumerable<T>, Stream> write,
        CancellationToken cancellationToken = default)
    {
        // Names are padded alike, so that their order is that of the partitions.
        var digits = Math.Max(5, (rdd.PartitionCount - 1).ToString(CultureInfo.InvariantCulture).Length);
        PendingOutput.Run(path, OutputMode.Create, rdd.Context.Conf, output => new OutputChange(
            rdd.RunActionAsync((task, items) => WritePart(output, task, items), null, callSite, cancellationToken)
                .GetAwaiter().GetResult()));

        OutputFile WritePart(PendingOutput output, TaskContext task, IEnumerable<T> items)
        {
            var number = task.PartitionId.ToString(CultureInfo.InvariantCulture).PadLeft(digits, '0');
            var file = output.NameFile(task.TaskAttemptId, $"part-{number}", extension);
            using (var stream = output.Create(file))
            {
                write(items, stream);
            }

            output.Seal([file]);
            return file;
        }
    }

    // Tuples and records format their parts in the thread's culture, whatever they are told.
    private static string? InvariantText<T>(T item)
    {
        using var scope = Cultures.Invariant.Enter();
        return item?.ToString();
    }
}
