using Frames.Core.Files;

namespace Frames.Formats.Files;

/// <summary>The columns that folders named <c>key=value</c> give to the files in them.</summary>
internal sealed class PartitionColumns(Seq<StructField> fields, object?[][] values)
{
    public Seq<StructField> Fields => fields;

    public static PartitionColumns Discover(List<ListedFile> files, StructType? schema, FormatOptions options) =>
        new([], [.. files.Select(_ => Array.Empty<object?>())]);

    public bool Has(string name) => fields.Any(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public object?[] ValuesOf(int file) => values[file];

    public int DistinctCount(int column) => values.Select(row => row[column]).Distinct().Count();

    public StructType? RemoveFrom(StructType? schema) =>
        schema is null ? null : new StructType(schema.Fields.Where(field => !Has(field.Name)));
}
