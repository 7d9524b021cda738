using Frames.Core.Configuration;
using Frames.Core.Files;
using Frames.Formats.Connectors;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats;

/// <summary>What a write does if something is at its path already.</summary>
internal enum WriteMode
{
    ErrorIfExists,
    Append,
    Overwrite,
    Ignore,

    /// <summary>Replaces the partitions that get rows. A table with no partitions is replaced whole.</summary>
    OverwritePartitions,
}

internal enum OverwriteScope
{
    Static,
    Dynamic,
}

/// <summary>Where and how to write a table. The columns that it is partitioned by become folders.</summary>
internal sealed record WriteRequest(
    string Format,
    string Path,
    IReadOnlyDictionary<string, string> Options,
    WriteMode Mode,
    IReadOnlyList<string> PartitionBy)
{
    /// <summary>The partitions that <see cref="WriteMode.OverwritePartitions"/> empties if they get no rows.</summary>
    public Seq<PartitionFilter> Cleared { get; init; }

    /// <inheritdoc cref="OutputChange.Reads"/>
    public ReadSet Reads { get; init; } = new();

    /// <inheritdoc cref="OutputChange.Precondition"/>
    public Action? Precondition { get; init; }
}

/// <summary>
/// Writes tables. The output appears as a whole when the job has succeeded, and until then the old data stays.
/// </summary>
internal static class DataSinks
{
    public const string OverwriteOption = "partitionOverwriteMode";

    internal static readonly Setting<OverwriteScope> PartitionOverwrite = Setting.Choice<OverwriteScope>(
        "spark.sql.sources.partitionOverwriteMode",
        "STATIC",
        "What an overwrite replaces: all partitions, or those of its PARTITION clause (STATIC), "
        + "or only those that get rows (DYNAMIC).");

    /// <summary>What it means to overwrite, by a write's options or else by the session's settings.</summary>
    public static WriteMode OverwriteMode(IReadOnlyDictionary<string, string> options, FramesConf conf) =>
        (new FormatOptions(options, conf).Get(TableOptions.Overwrite)
            ?? conf.Get(PartitionOverwrite)) == OverwriteScope.Dynamic
            ? WriteMode.OverwritePartitions
            : WriteMode.Overwrite;

    public static void Write(
        Rdd<Batch> batches,
        StructType schema,
        WriteRequest request,
        FramesConf conf,
        CancellationToken cancellationToken)
    {
        if (ConnectorFormats.Find(request.Format) is { } connector)
        {
            ConnectorFormats.Write(connector, batches, schema, request, cancellationToken);
            return;
        }

        var options = new FormatOptions(request.Options, conf);
        FileFormats.Get(request.Format).Check(options);
        var isSingle = options.Get(TableOptions.SingleFile) ?? false;
        var keys = PartitionOrdinals(schema, request.PartitionBy);
        if (isSingle && (keys.Length > 0 || request.Mode == WriteMode.Append))
        {
            throw options.Invalid(TableOptions.SingleFile, "false to append or to partition");
        }

        int[] stored = [.. Enumerable.Range(0, schema.Fields.Count).Except(keys)];
        var factory = FileFormats.Get(request.Format)
            .PrepareWrite(new StructType(stored.Select(i => schema.Fields[i])), options);
        var store = FileStore.For(request.Path, conf);
        if (request.Mode == WriteMode.Ignore && store.Exists(store.Normalize(request.Path)))
        {
            return;
        }

        var folders = new PartitionFolders(conf, options.Get(SourceOptions.TimeZone)?.Id);
        var plan = new OutputPlan(schema, keys, stored, factory, isSingle, TableOptions.MaxRowsOf(options), folders);
        var replacesPartitions = request.Mode == WriteMode.OverwritePartitions && keys.Length > 0;
        var mode = request.Mode switch
        {
            _ when replacesPartitions => OutputMode.Merge,
            WriteMode.Append => OutputMode.Merge,
            WriteMode.Overwrite or WriteMode.OverwritePartitions => OutputMode.Overwrite,
            _ => OutputMode.Create,
        };
        try
        {
            PendingOutput.Run(request.Path, mode, conf, output =>
            {
                var files = Stage(isSingle ? batches.Coalesce(1) : batches, plan, output, cancellationToken);
                return new OutputChange(files)
                {
                    Replaced = replacesPartitions
                        ? PartitionScope.Of([.. keys.Select(i => schema.Fields[i])], folders, files, request.Cleared)
                        : FolderScope.Nothing,
                    Reads = request.Reads,
                    Precondition = request.Precondition,
                    Cancellation = cancellationToken,
                };
            });
        }
        catch (FramesException error)
            when (request.Mode == WriteMode.Ignore && error.ErrorClass == "PATH_ALREADY_EXISTS")
        {
            // Another write came first.
        }

        batches.Context.Env.Service<FooterCache>().Clear();
    }

    private static List<OutputFile> Stage(
        Rdd<Batch> batches, OutputPlan plan, PendingOutput output, CancellationToken cancellationToken)
    {
        var files = batches.Context
            .RunJob(batches, (task, rows) => TaskOutput.Write(plan, output, rows, task), null, cancellationToken)
            .SelectMany(written => written)
            .ToList();
        return files.Count > 0 || plan.Keys.Length > 0 ? files : [WriteEmpty(plan, output)];
    }

    // A table with no rows still gets a file, which keeps its columns.
    private static OutputFile WriteEmpty(OutputPlan plan, PendingOutput output)
    {
        var file = plan.NameFile(output, attempt: 0, "part-00000");
        using (var stream = output.Create(file))
        using (var writer = plan.Factory.Create(stream))
        {
            writer.Finish();
        }

        output.Seal([file]);
        return file;
    }

    private static int[] PartitionOrdinals(StructType schema, IReadOnlyList<string> partitionBy)
    {
        var names = schema.Fields.Select(field => field.Name).ToList();
        RequireDistinct(names);
        RequireDistinct(partitionBy);
        int[] keys = [.. partitionBy.Select(name => SchemaMerging.IndexOf(names, name))];
        foreach (var (name, key) in partitionBy.Zip(keys))
        {
            if (key < 0)
            {
                throw new FramesException(
                    "PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA", $"There is no column {name} to partition by in {schema}.");
            }

            if (schema.ChildTypes[key] is var type && (type.Physical.IsNested() || type is VariantType))
            {
                throw new FramesException(
                    "INVALID_PARTITION_COLUMN_DATA_TYPE", $"{name} is {type}, which no folder can name.");
            }
        }

        return keys.Length == 0 || keys.Length < names.Count
            ? keys
            : throw new FramesException("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "No column would be left for the files.");
    }

    private static void RequireDistinct(IEnumerable<string> names)
    {
        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        if (names.FirstOrDefault(name => !seen.Add(name)) is { } repeated)
        {
            throw new FramesException("COLUMN_ALREADY_EXISTS", $"The column {repeated} would be written twice.");
        }
    }
}
