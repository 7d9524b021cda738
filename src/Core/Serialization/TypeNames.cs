using System.Reflection;

namespace Frames.Core.Serialization;

/// <summary>
/// Names types for other processes. Assemblies are named without a version, so that data outlives an upgrade.
/// </summary>
internal static class TypeNames
{
    public static string NameOf(Type type) => $"{PathOf(type)}, {type.Assembly.GetName().Name}";

    public static Type Resolve(string name) => Type.GetType(name, FindAssembly, typeResolver: null)
        ?? throw new FramesException("UNKNOWN_TYPE", $"The type {name} cannot be found in this process.");

    /// <summary>An assembly that is loaded, in whichever context, or that can be. Null if there is none.</summary>
    public static Assembly? FindAssembly(AssemblyName name)
    {
        try
        {
            return Array.Find(AppDomain.CurrentDomain.GetAssemblies(), loaded => loaded.GetName().Name == name.Name)
                ?? Assembly.Load(name);
        }
        catch (Exception error) when (error is IOException or BadImageFormatException)
        {
            return null;
        }
    }

    private static string PathOf(Type type) => type switch
    {
        { IsArray: true } => $"{PathOf(type.GetElementType()!)}[{new string(',', type.GetArrayRank() - 1)}]",
        { IsConstructedGenericType: true } => type.GetGenericTypeDefinition().FullName
            + $"[{string.Join(',', type.GenericTypeArguments.Select(argument => $"[{NameOf(argument)}]"))}]",
        _ => type.FullName!,
    };
}
