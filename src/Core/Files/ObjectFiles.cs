using Frames.Core.IO;
using Frames.Core.Serialization;

namespace Frames.Core.Files;

/// <summary>
/// Our file of serialized items, also used for checkpoints: a magic number, a version byte, and then frames. They hold
/// the shape of the item type, and each item after a byte 1. A byte 0 ends them, so that a cut file is noticed.
/// </summary>
internal static class ObjectFiles
{
    private const byte Version = 1;

    private static ReadOnlySpan<byte> Magic => "FRMO"u8;

    public static void Write<T>(IEnumerable<T> items, Stream stream)
    {
        stream.Write([.. Magic, Version]);
        using var frames = new FrameOutputStream(stream.Write, compress: true);
        var writer = new ByteWriter();
        writer.WriteString(ShapeOf(typeof(T), []));
        foreach (var item in items)
        {
            writer.Write(true);
            Serializer<T>.Default.Write(writer, item);
            writer.DrainTo(frames);
        }

        writer.Write(false);
        writer.DrainTo(frames);
    }

    public static IEnumerable<T> Read<T>(FileEntry file, TaskContext task)
    {
        using var stream = task.Own(file.OpenStream());
        var header = new byte[Magic.Length + 1];
        if (stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) < header.Length
            || !header.StartsWith(Magic))
        {
            throw new InvalidDataException("It is not an object file of Frames.");
        }

        if (header[^1] != Version)
        {
            throw new InvalidDataException(
                $"It has format version {header[^1]}, and this Frames reads version {Version}.");
        }

        using var reader = task.Own(new ByteReader(new FrameInputStream(stream, file.Length - header.Length)));
        if (reader.ReadString() is var stored && ShapeOf(typeof(T), []) is var wanted && stored != wanted)
        {
            throw new InvalidDataException($"Its items are {stored}, not {wanted}.");
        }

        while (reader.Read<bool>())
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            yield return Serializer<T>.Default.Read(reader);
        }
    }

    // The user's types are described by their fields alone, so that they may be renamed or moved.
    private static string ShapeOf(Type type, Type[] enclosing)
    {
        if (enclosing.Contains(type))
        {
            return "^" + Array.IndexOf(enclosing, type);
        }

        string Inner(Type part) => ShapeOf(part, [.. enclosing, type]);
        return type switch
        {
            { IsArray: true } => $"{Inner(type.GetElementType()!)}[{new string(',', type.GetArrayRank() - 1)}]",
            { IsEnum: true } => Inner(type.GetEnumUnderlyingType()),
            _ when type.Namespace?.Split('.')[0] == "System" => type.IsGenericType
                ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(Inner))}>"
                : type.Name,
            _ => (type.IsValueType ? "struct {" : "{")
                + string.Join(", ", Fields.Of(type)
                    .Where(field => !field.IsDefined(typeof(NonSerializedAttribute), inherit: false))
                    .Select(field => $"{Fields.NameOf(field)}: {Inner(field.FieldType)}"))
                + "}",
        };
    }
}
