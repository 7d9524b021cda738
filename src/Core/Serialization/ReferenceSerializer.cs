using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Frames.Core.Serialization;

/// <summary>
/// Adds null and subtypes to a class or interface. A value of a subtype is preceded by its type's name.
/// </summary>
internal sealed class ReferenceSerializer<T> : Serializer<T>
{
    private const byte Null = 0;
    private const byte Exact = 1;
    private const byte Subtype = 2;

    private readonly ConcurrentDictionary<Type, (string Name, IBoxedSerializer Serializer)> _byType = new();
    private readonly ConcurrentDictionary<string, IBoxedSerializer> _byName = new();

    // Made on first use, because a type may contain itself.
    private Serializer<T> Body => field ??= CreateExact();

    public override void Write(ByteWriter writer, T value)
    {
        if (value is null)
        {
            writer.Write(Null);
        }
        else if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new NotSerializableException(typeof(T), "it refers to itself, or is nested too deeply");
        }
        else if (value.GetType() == typeof(T))
        {
            writer.Write(Exact);
            Body.Write(writer, value);
        }
        else
        {
            var (name, serializer) =
                _byType.GetOrAdd(value.GetType(), type => (TypeNames.NameOf(type), SerializerOf(type)));
            writer.Write(Subtype);
            writer.WriteString(name);
            serializer.WriteBoxed(writer, value);
        }
    }

    public override T Read(ByteReader reader)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return reader.Read<byte>() switch
        {
            Null => default!,
            Exact => Body.Read(reader),
            _ => (T)_byName.GetOrAdd(reader.ReadString() ?? "", Resolve).ReadBoxed(reader)!,
        };
    }



    private static IBoxedSerializer Resolve(string name)
    {
        var type = TypeNames.Resolve(name);
        return type.IsAssignableTo(typeof(T))
            ? SerializerOf(type)
            : throw new FramesException(
                "UNKNOWN_TYPE", $"The data holds a {name}, which is no known {typeof(T).Name}.");
    }

    private static IBoxedSerializer SerializerOf(Type type) =>
        (IBoxedSerializer)typeof(Serializer<>).MakeGenericType(type).GetProperty(nameof(Default))!.GetValue(null)!;
}
