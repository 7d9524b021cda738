using System.Buffers.Binary;
using System.IO.Hashing;
using Frames.Core.Files;
using Frames.Formats.Files;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>A file's schema and row groups, checked against each other and against the file's length.</summary>
internal sealed class Footer
{
    private const int TrailerLength = 8;
    private const int MaxLength = 256 << 20;

    private Footer(FileEntry file, Meta.FileMetaData metadata, Conventions asked)
    {
        var conventions = asked.Heeding(metadata.CreatedBy, Entry);
        var tags = Entry(TypeTags.Key)?.Split(',');
        Root = new SchemaParser(metadata.Schema ?? [], tags ?? [], conventions).Parse();
        SchemaNode[] leaves = Root.Children.Length == 0 ? [] : [.. Root.Leaves];
        var groups = metadata.RowGroups ?? [];
        RowGroups = [.. groups.Select((group, index) => ReadGroup(group, index, leaves, file))];

        string? Entry(string key) =>
            metadata.KeyValueMetadata?.Find(pair => pair.Key == key) is { } found ? found.Value ?? "" : null;
    }

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public SchemaNode Root { get; }

    public RowGroup[] RowGroups { get; }

    /// <summary>Tells this footer from that of another file which has taken the same name, length and time.</summary>
    public ulong Checksum { get; private init; }

    /// <summary>For each of a table's columns, this file's, or null if it has none.</summary>
    public SchemaNode?[] NodesOf(StructType schema) =>
        Root.Type == schema ? Root.Children : schema.Fields.Select(field => Root.Child(field.Name)).ToArray();

    public static Footer Read(FileEntry file, Conventions conventions)
    {
        ReadErrors.Require(file.Length >= Magic.Length + TrailerLength, "It is too short to be a Parquet file.");
        using var source = file.Open();
        Span<byte> trailer = stackalloc byte[TrailerLength];
        source.ReadExactly(trailer, file.Length - TrailerLength);
        ReadErrors.Require(!trailer.EndsWith("PARE"u8), "It is encrypted, and Frames does not decrypt Parquet.");
        ReadErrors.Require(
            trailer.EndsWith(Magic), "It is not a Parquet file, or it is cut short: it does not end in PAR1.");
        var length = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        ReadErrors.Require(
            length <= Math.Min(MaxLength, file.Length - TrailerLength), "Its footer has an impossible length.");
        var bytes = new byte[length];
        source.ReadExactly(bytes, file.Length - TrailerLength - length);
        return new Footer(file, Thrift.ReadFooter(bytes), conventions) { Checksum = XxHash3.HashToUInt64(bytes) };
    }

    private static RowGroup ReadGroup(Meta.RowGroup group, int index, SchemaNode[] leaves, FileEntry file)
    {
        var rows = Thrift.Size<long>(group.NumRows, "row count");
        var chunks = group.Columns ?? [];
        ReadErrors.Require(chunks.Count == leaves.Length, "A row group does not have the schema's columns.");
        ReadErrors.Require(leaves.Length > 0 || rows <= int.MaxValue, "A row group has an impossible row count.");
        return new RowGroup(
            index, rows, [.. chunks.Zip(leaves, (chunk, leaf) => new ColumnChunk(chunk, leaf, rows, file.Length))]);
    }
}

internal sealed record RowGroup(int Index, long RowCount, ColumnChunk[] Chunks);
