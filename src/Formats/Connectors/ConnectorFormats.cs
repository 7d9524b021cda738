using Frames.Columnar.Sources;
using Frames.Core.Serialization;
using Frames.Formats.Databases;

namespace Frames.Formats.Connectors;

/// <summary>Finds the connector that a format names, and reads and writes through it.</summary>
internal static class ConnectorFormats
{
    public static Connector? Find(string? format) => format?.ToLowerInvariant() switch
    {
        null => null,
        "adonet" or "jdbc" => new DatabaseConnector(),
        _ => FindType(format) is { IsAbstract: false } type && type.IsSubclassOf(typeof(Connector))
            ? (Connector?)type.GetConstructor([])?.Invoke([])
            : null,
    };

    /// <summary>The type that a name such as <c>Shop.Orders, Shop</c> stands for, or null.</summary>
    public static Type? FindType(string name) =>
        name.Split(',', StringSplitOptions.TrimEntries) is [[_, ..] type, [_, ..] assembly, ..]
            ? TypeNames.FindAssembly(new() { Name = assembly })?.GetType(type, throwOnError: false, ignoreCase: true)
            : null;

    public static TableSource Open(Connector connector, IReadOnlyDictionary<string, string> options, FramesConf conf) =>
        new ConnectorTable(connector.Open(Checked(connector, options, conf)));

    public static void Write(
        Connector connector,
        Rdd<Batch> batches,
        StructType schema,
        WriteRequest request,
        CancellationToken cancellation)
    {
        var options = Checked(connector, request.Options, batches.Context.Conf);
        if (request.Mode == WriteMode.Ignore && connector.Exists(options))
        {
            return;
        }

        if (request.Mode == WriteMode.ErrorIfExists && connector.Exists(options))
        {
            throw new FramesException(
                "TABLE_OR_VIEW_ALREADY_EXISTS", "The table exists already. Append to it, or overwrite it.");
        }

        var overwrites = request.Mode is WriteMode.Overwrite or WriteMode.OverwritePartitions;
        var sink = connector.BeginWrite(options, schema, overwrites);
        try
        {
            sink.Commit(
                batches.Context.RunJob(batches, (task, part) => Stage(sink, schema, task, part), null, cancellation));
        }
        catch
        {
            sink.Abort();
            throw;
        }
    }

    private static long Stage(RowSink sink, StructType schema, TaskContext task, IEnumerable<Batch> batches)
    {
        var rows = batches.SelectMany(batch => Enumerable.Range(0, batch.RowCount).Select(row => batch.GetRow(row)));
        sink.Write(
            task.TaskAttemptId,
            rows.Select(row => row.Select((value, i) => ConnectorValues.FromBoxed(value, schema.Fields[i])).ToArray()));
        return task.TaskAttemptId;
    }

    /// <summary>The options, whatever their case. Only a user's connector knows which ones it has.</summary>
    private static Dictionary<string, string> Checked(
        Connector connector, IReadOnlyDictionary<string, string> options, FramesConf conf)
    {
        if (connector is DatabaseConnector)
        {
            new FormatOptions(options, conf).Check("the format adonet", DatabaseOptions.All);
        }

        return options.DistinctBy(option => option.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
    }
}
