using System.Collections.Concurrent;
using System.Reflection;
using Frames.Core.Serialization;

namespace Frames.Core.Closures;

/// <summary>
/// Names a type, or a member of one, so that another process finds it. A member is its type, its signature and its
/// type arguments, each on a line. Tokens would be shorter, but differ between patch releases of the runtime.
/// </summary>
internal static class MemberNames
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic
            | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<MemberInfo, string> Names = new();
    private static readonly ConcurrentDictionary<string, MemberInfo> Members = new();

    public static string NameOf(MemberInfo member) => Names.GetOrAdd(member, key => key switch
    {
        _ when key.Module.Assembly.IsDynamic || key is not (Type or { DeclaringType: not null }) =>
            throw new FramesException(
                "NOT_SERIALIZABLE", $"{key} was generated at run time, so it cannot be sent to another process."),
        Type type => TypeNames.NameOf(type),
        MethodInfo { IsGenericMethod: true } method => string.Join(
            '\n', [TypeNames.NameOf(key.DeclaringType!), Signature(method.GetGenericMethodDefinition()),
                .. method.GetGenericArguments().Select(TypeNames.NameOf)]),
        _ => $"{TypeNames.NameOf(key.DeclaringType!)}\n{Signature(key)}",
    });

    public static MemberInfo Resolve(string name) => Members.GetOrAdd(name, key =>
    {
        var parts = key.Split('\n');
        var type = TypeNames.Resolve(parts[0]);
        var member = parts.Length == 1 ? type
            : Array.Find(type.GetMembers(Declared), candidate =>
                parts[1].StartsWith(candidate.Name, StringComparison.Ordinal) && Signature(candidate) == parts[1])
                ?? throw new FramesException(
                    "UNKNOWN_TYPE", $"{type} has no member {parts[1]} here. Two versions of its assembly are in use.");
        return parts.Length > 2
            ? ((MethodInfo)member).MakeGenericMethod([.. parts[2..].Select(TypeNames.Resolve)])
            : member;
    });

    private static string Signature(MemberInfo member) => $"{member.Name}: {member}";
}
