using Frames.Columnar.Sources;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Sql;

internal static class DataSources
{
    public static bool IsFormat(string name) => name.Length == 0;

    public static TableSource Open(string? format, string[] paths, IReadOnlyDictionary<string, string> options, StructType? schema, FramesContext context, FramesConf conf) =>
        throw new FramesException("DATA_SOURCE_NOT_FOUND", "There is no file format yet.");
}

internal enum WriteMode { ErrorIfExists, Append, Overwrite }

internal sealed record WriteRequest(string Format, string Path, IReadOnlyDictionary<string, string> Options, WriteMode Mode, IReadOnlyList<string> PartitionBy);

internal static class DataSinks
{
    public static void Write(Rdd<Batch> batches, StructType schema, WriteRequest request, FramesConf conf, CancellationToken cancellation) =>
        throw new FramesException("DATA_SOURCE_NOT_FOUND", "There is no file format yet.");
}
