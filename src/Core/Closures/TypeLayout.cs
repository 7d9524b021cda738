using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Frames.Core.Closures;

/// <summary>What sending and receiving need to know about a type. It is worked out once.</summary>
internal sealed class TypeLayout
{
    /// <summary>The field of an exception whose text comes before the frames of its next throw.</summary>
    public const string RemoteTraceField = "_remoteStackTraceString";

    private static readonly ConcurrentDictionary<Type, TypeLayout> Known = new();

    private readonly FieldInfo[] _singletons;

    private TypeLayout(Type type)
    {
        Type = type;
        Refusal = type == typeof(nint) || type == typeof(nuint) || Serialization.Fields.IsPointer(type)
            ? "points into this process's memory"
            : Recipes.Refusal(type);
        Recipe = Recipes.For(type);
        var all = Serialization.Fields.Of(type).ToArray();

        // The rest of an exception's own state belongs to the runtime that threw it.
        Fields = Array.FindAll(all, member => !member.IsDefined(typeof(NonSerializedAttribute), inherit: false)
            && (member.DeclaringType != typeof(Exception)
                || member.Name is "_message" or "_innerException" or "_HResult" or RemoteTraceField));
        IsPlain = type.IsValueType && Refusal is null && Recipe is null && Fields.Length == all.Length
            && (type.IsPrimitive || all.All(member => member.FieldType.IsValueType && Of(member.FieldType).IsPlain));
        Size = IsPlain ? RuntimeHelpers.SizeOf(type.TypeHandle) : 0;
        _singletons = type.IsValueType ? [] : [.. SingletonFields(type)];
    }

    public Type Type { get; }

    public string? Refusal { get; }

    public Func<object, Func<object>>? Recipe { get; }

    public FieldInfo[] Fields { get; }

    /// <summary>Whether a value is a struct that is just its bytes.</summary>
    public bool IsPlain { get; }

    public int Size { get; }

    public static TypeLayout Of(Type type) => Known.GetOrAdd(type, key => new TypeLayout(key));

    /// <summary>
    /// The read-only static field that holds an object, if its own type has one. Its identity can then be kept.
    /// </summary>
    public FieldInfo? SingletonField(object value)
    {
        foreach (var candidate in _singletons)
        {
            if (ReferenceEquals(candidate.GetValue(null), value))
            {
                return candidate;
            }
        }

        return null;
    }

    private static IEnumerable<FieldInfo> SingletonFields(Type type)
    {
        const BindingFlags Static =
            BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        for (var owner = type; owner is not null; owner = owner.BaseType)
        {
            foreach (var candidate in owner.GetFields(Static)
                .Where(member => member.IsInitOnly && type.IsAssignableTo(member.FieldType)))
            {
                yield return candidate;
            }
        }
    }
}
