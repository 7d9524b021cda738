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
            var (name, serializer) = _byType.GetOrAdd(value.GetType(), type => (NameOf(type), SerializerOf(type)));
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

    // Assemblies are named without their version, so that stored data outlives an upgrade.
    private static string NameOf(Type type) => $"{PathOf(type)}, {type.Assembly.GetName().Name}";

    private static string PathOf(Type type) => type switch
    {
        { IsArray: true } => $"{PathOf(type.GetElementType()!)}[{new string(',', type.GetArrayRank() - 1)}]",
        { IsGenericType: true } => type.GetGenericTypeDefinition().FullName
            + $"[{string.Join(',', type.GenericTypeArguments.Select(argument => $"[{NameOf(argument)}]"))}]",
        _ => type.FullName!,
    };

    private static IBoxedSerializer Resolve(string name)
    {
        var type = Type.GetType(name) ?? Type.GetType(
            name,
            wanted =>
                Array.Find(AppDomain.CurrentDomain.GetAssemblies(), loaded => loaded.GetName().Name == wanted.Name),
            typeResolver: null);
        return type?.IsAssignableTo(typeof(T)) == true
            ? SerializerOf(type)
            : throw new FramesException(
                "UNKNOWN_TYPE", $"The data holds a {name}, which is no known {typeof(T).Name}.");
    }

    private static IBoxedSerializer SerializerOf(Type type) =>
        (IBoxedSerializer)typeof(Serializer<>).MakeGenericType(type).GetProperty(nameof(Default))!.GetValue(null)!;
}
