using System.Numerics;
using System.Runtime.CompilerServices;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>
/// Reads and writes Parquet's metadata with Parquet.Net. Its structs are public, but their codec is reached only from
/// its file reader and writer, which refuse float16 and old layouts of lists. So the codec is bound by name.
/// </summary>
internal static class Thrift
{
    private const string Reader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";
    private const string Writer = "Parquet.Meta.Proto.ThriftCompactProtocolWriter, Parquet";

    public static Meta.FileMetaData ReadFooter(ReadOnlySpan<byte> bytes) =>
        Read((Meta.FileMetaData?)null, Whole(bytes, ThriftShape.Footer));

    public static Meta.ColumnIndex ReadColumnIndex(ReadOnlySpan<byte> bytes) =>
        Read((Meta.ColumnIndex?)null, Whole(bytes, ThriftShape.ColumnIndex));

    public static Meta.OffsetIndex ReadOffsetIndex(ReadOnlySpan<byte> bytes) =>
        Read((Meta.OffsetIndex?)null, Whole(bytes, ThriftShape.OffsetIndex));

    /// <summary>The header at the start of some bytes, or null if it goes on past their end.</summary>
    public static Meta.PageHeader? TryReadPageHeader(ReadOnlySpan<byte> bytes, out int length) =>
        ThriftFilter.Apply(bytes, ThriftShape.PageHeader, out length) is { } known
            ? Read((Meta.PageHeader?)null, NewReader(known))
            : null;

    /// <inheritdoc cref="TryReadPageHeader"/>
    public static Meta.BloomFilterHeader? TryReadBloomHeader(ReadOnlySpan<byte> bytes, out int length) =>
        ThriftFilter.Apply(bytes, ThriftShape.BloomHeader, out length) is { } known
            ? Read((Meta.BloomFilterHeader?)null, NewReader(known))
            : null;

    public static void WriteTo(this Meta.FileMetaData footer, Stream stream) => Write(footer, NewWriter(stream));

    public static void WriteTo(this Meta.ColumnIndex index, Stream stream) => Write(index, NewWriter(stream));

    public static void WriteTo(this Meta.OffsetIndex index, Stream stream) => Write(index, NewWriter(stream));

    public static void WriteTo(this Meta.PageHeader header, Stream stream) => Write(header, NewWriter(stream));

    /// <summary>A count, size or offset that a struct must have.</summary>
    public static T Size<T>(T? value, string name)
        where T : struct, INumber<T> => value is { } size && size >= T.Zero
        ? size
        : throw new InvalidDataException($"Its metadata has no valid {name}.");

    private static object Whole(ReadOnlySpan<byte> bytes, ThriftShape shape) => NewReader(
        ThriftFilter.Apply(bytes, shape, out _) ?? throw new InvalidDataException("Its metadata is cut short."));

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Reader)]
    private static extern object NewReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Writer)]
    private static extern object NewWriter(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern Meta.FileMetaData Read(
        Meta.FileMetaData? owner, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern Meta.ColumnIndex Read(
        Meta.ColumnIndex? owner, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern Meta.OffsetIndex Read(
        Meta.OffsetIndex? owner, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern Meta.PageHeader Read(
        Meta.PageHeader? owner, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern Meta.BloomFilterHeader Read(
        Meta.BloomFilterHeader? owner, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(Meta.FileMetaData value, [UnsafeAccessorType(Writer)] object writer);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(Meta.ColumnIndex value, [UnsafeAccessorType(Writer)] object writer);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(Meta.OffsetIndex value, [UnsafeAccessorType(Writer)] object writer);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(Meta.PageHeader value, [UnsafeAccessorType(Writer)] object writer);
}
