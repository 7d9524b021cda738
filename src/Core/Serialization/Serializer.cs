using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames.Core.Serialization;

/// <summary>Writes and reads values whose type is known only at run time.</summary>
internal interface IBoxedSerializer
{
    void WriteBoxed(ByteWriter writer, object value);

    object? ReadBoxed(ByteReader reader);
}

/// <summary>
/// Turns values of one type into bytes and back. It needs no attributes: a type is written field by field, as a tree.
/// Each value stands alone, so records can be reordered as bytes.
/// </summary>
internal abstract class Serializer<T> : IBoxedSerializer
{
    /// <summary>The serializer of <typeparamref name="T"/>. For a type that has none, its methods throw.</summary>
    public static Serializer<T> Default { get; } = Create();

    public abstract void Write(ByteWriter writer, T value);

    public abstract T Read(ByteReader reader);

    public void WriteBoxed(ByteWriter writer, object value) => Write(writer, (T)value);

    public object? ReadBoxed(ByteReader reader) => Read(reader);

    /// <summary>Writes items to a stream, one after the other.</summary>
    public void WriteAll(IEnumerable<T> items, Stream stream)
    {
        var writer = new ByteWriter();
        foreach (var item in items)
        {
            Write(writer, item);
            if (writer.Length >= 8 << 10)
            {
                writer.DrainTo(stream);
            }
        }

        writer.DrainTo(stream);
    }

    /// <summary>The items up to the end of a stream, which is opened when they are first asked for.</summary>
    public IEnumerable<T> ReadAll(Func<Stream> open, TaskContext task)
    {
        using var reader = task.Own(new ByteReader(open()));
        while (!reader.IsAtEnd)
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            yield return Read(reader);
        }
    }

    /// <summary>
    /// The serializer of values that are not null, and whose type is exactly <typeparamref name="T"/>.
    /// </summary>
    internal static Serializer<T> CreateExact()
    {
        var type = typeof(T);
        if (type == typeof(string))
        {
            return (Serializer<T>)(object)new StringSerializer();
        }

        if (Refusal(type) is { } reason)
        {
            return new RefusingSerializer<T>(reason);
        }

        if (IsPlain)
        {
            return new PlainSerializer<T>();
        }

        if (type.IsSZArray)
        {
            return Fields.Instantiate<Serializer<T>>(typeof(ArraySerializer<>), [type.GetElementType()!]);
        }

        return CollectionItemType(type) is { } item
            ? Fields.Instantiate<Serializer<T>>(typeof(CollectionSerializer<,>), [type, item])
            : type.IsArray ? new GridSerializer<T>() : new FieldwiseSerializer<T>();
    }

    /// <summary>Whether a value is just its bytes. The runtime may lay out a generic struct as it likes.</summary>
    internal static bool IsPlain =>
        !RuntimeHelpers.IsReferenceOrContainsReferences<T>() && !typeof(T).IsGenericType && Refusal(typeof(T)) is null;

    private static Serializer<T> Create() =>
        typeof(T).IsValueType || typeof(T) == typeof(string) ? CreateExact() : new ReferenceSerializer<T>();

    private static Type? CollectionItemType(Type type) =>
        type.Namespace is "System.Collections.Generic" or "System.Collections.Concurrent"
        && type.GetConstructor(Type.EmptyTypes) is not null
            ? type.GetInterface("ICollection`1")?.GenericTypeArguments[0]
            : null;

    private static string? Refusal(Type type)
    {
        if (type.IsAssignableTo(typeof(Delegate)))
        {
            return "it is a function. If it comes from a lazy sequence, call ToList() on that";
        }

        if (type == typeof(nint) || type == typeof(nuint) || type.IsAssignableTo(typeof(SafeHandle))
            || type.IsAssignableTo(typeof(Type)) || Fields.Of(type).Any(field => Fields.IsPointer(field.FieldType)))
        {
            return "it refers to something that exists only in this process";
        }

        return CollectionItemType(type) is null && KeepsHashCodes(type)
            ? "it keeps hash codes, which differ between processes. Use a plain Dictionary or HashSet"
            : null;
    }

    private static bool KeepsHashCodes(Type? type) =>
        type is not null
        && (type == typeof(Hashtable)
            || type.Namespace == "System.Collections.Frozen"
            || (type.Namespace?.StartsWith("System.", StringComparison.Ordinal) == true
                && type.Name is "Dictionary`2" or "HashSet`1" or "ImmutableDictionary`2" or "ImmutableHashSet`1"
                    or "Lookup`2")
            || KeepsHashCodes(type.BaseType));
}

internal sealed class StringSerializer : Serializer<string?>
{
    public override void Write(ByteWriter writer, string? value) => writer.WriteString(value);

    public override string? Read(ByteReader reader) => reader.ReadString();
}

/// <summary>Copies a struct that holds no references. Both spans have been checked to hold a whole value.</summary>
internal sealed class PlainSerializer<T> : Serializer<T>
{
    public override void Write(ByteWriter writer, T value)
    {
        Unsafe.WriteUnaligned(ref writer.GetSpan(Unsafe.SizeOf<T>())[0], value);
        writer.Advance(Unsafe.SizeOf<T>());
    }

    public override T Read(ByteReader reader) => Unsafe.ReadUnaligned<T>(in reader.ReadBytes(Unsafe.SizeOf<T>())[0]);
}

internal sealed class RefusingSerializer<T>(string reason) : Serializer<T>
{
    public override void Write(ByteWriter writer, T value) => throw new NotSerializableException(typeof(T), reason);

    public override T Read(ByteReader reader) => throw new NotSerializableException(typeof(T), reason);
}

/// <summary>
/// A value cannot be written. The path grows as the exception passes through the fields that hold it.
/// </summary>
internal sealed class NotSerializableException(Type type, string reason) : FramesException("NOT_SERIALIZABLE", reason)
{
    private const int MaxPathLength = 8;

    private readonly List<string> _path = [];

    public override string Message =>
        $"[{ErrorClass}] A {type.Name}{(_path.Count > 0 ? $" in {string.Join(" > ", _path)}" : "")} "
        + $"cannot be serialized: {Reason}.";

    private string Reason { get; } = reason;

    /// <summary>
    /// Adds a field to the front of the path. Always false, so that it can serve as an exception filter.
    /// </summary>
    public bool PassThrough(string field)
    {
        _path.Insert(0, field);
        _path.RemoveRange(Math.Min(_path.Count, MaxPathLength), Math.Max(0, _path.Count - MaxPathLength));
        return false;
    }
}
