using Frames.Core.Files;

namespace Frames.Formats.Files;

/// <summary>The columns that folders named <c>key=value</c> give to the files in them, as in Hive.</summary>
internal sealed class PartitionColumns(Seq<StructField> fields, object?[][] values)
{
    public Seq<StructField> Fields => fields;

    /// <summary>Reads the folders of files that <see cref="FileSelection"/> has picked.</summary>
    public static PartitionColumns Discover(List<ListedFile> files, StructType? schema, FormatOptions options)
    {
        var folders = files.ConvertAll(file => file.Folders);
        var names = folders is [var first, ..] ? first.Select(PartitionFolders.KeyOf).ToArray() : [];
        var odd = folders.FindIndex(some =>
            !some.Select(PartitionFolders.KeyOf).SequenceEqual(names, StringComparer.OrdinalIgnoreCase));
        if (odd >= 0)
        {
            throw new FramesException(
                "CONFLICTING_PARTITION_COLUMN_NAMES",
                $"{files[0].File.Path} and {files[odd].File.Path} do not have the same key=value folders.");
        }

        var columns = names.Select((name, i) => Parse(name!, [.. folders.Select(some => some[i])], schema, options))
            .ToArray();
        return new PartitionColumns(
            [.. columns.Select(column => column.Field)],
            [.. folders.Select(some => columns.Select((column, i) => column.Values[some[i]]).ToArray())]);
    }

    public bool Has(string name) => fields.Any(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public object?[] ValuesOf(int file) => values[file];

    public int DistinctCount(int column) => values.Select(row => row[column]).Distinct().Count();

    public StructType? RemoveFrom(StructType? schema) =>
        schema is null ? null : new StructType(schema.Fields.Where(field => !Has(field.Name)));

    private static (StructField Field, Dictionary<string, object?> Values) Parse(
        string name, HashSet<string> folders, StructType? schema, FormatOptions options)
    {
        var field = schema?.Fields.FirstOrDefault(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? new StructField(name, PartitionTypes.Infer(folders, options.Conf));
        var spelling = new PartitionFolders(options.Conf, options.Get(SourceOptions.TimeZone)?.Id);
        return (field, folders.ToDictionary(folder => folder, folder => spelling.ValueOf(folder, field.DataType)));
    }
}
