using System.Collections.Immutable;
using System.Reflection;
using Frames.Core;
using Microsoft.CodeAnalysis;

namespace Frames.Cli.Shells;

/// <summary>
/// The assemblies that a shell's code may use, and the answer to <c>#r</c>. One that the user adds is loaded too, so
/// that the code finds it when it runs, and the driver can send it to executors.
/// </summary>
internal sealed class ScriptLibraries : MetadataReferenceResolver
{
    private static readonly string[] Prefixes =
        ["System.", "Frames.", "Apache.Arrow.", "netstandard.", "mscorlib.", "Microsoft.CSharp."];

    private static string[] Installed =>
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);

    /// <summary>Those of .NET and of Frames.</summary>
    public static IEnumerable<MetadataReference> Standard() => Installed
        .Where(path => Prefixes.Any(prefix => Path.GetFileName(path).StartsWith(prefix, StringComparison.Ordinal)))
        .Select(path => MetadataReference.CreateFromFile(path));

    /// <summary>Adds an assembly. Where the tool has one of that name, its own is used, as under submit.</summary>
    public static PortableExecutableReference Load(string path)
    {
        try
        {
            var name = AssemblyName.GetAssemblyName(path).Name;
            var own = Array.Find(Installed, installed => Path.GetFileNameWithoutExtension(installed) == name);
            return MetadataReference.CreateFromFile(own ?? Assembly.LoadFrom(path).Location);
        }
        catch (Exception cause) when (cause is IOException or BadImageFormatException or UnauthorizedAccessException)
        {
            throw new FramesException(
                "INVALID_APPLICATION", $"{path} is not a .NET assembly that can be loaded. {cause.Message}", cause);
        }
    }

    // For a file that is not there, the compiler reports the place of the directive.
    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference, string? baseFilePath, MetadataReferenceProperties properties) =>
        Path.Combine(Path.GetDirectoryName(baseFilePath) ?? "", reference) is var path && File.Exists(path)
            ? [Load(path).WithProperties(properties)]
            : [];

    public override bool Equals(object? other) => other is ScriptLibraries;

    public override int GetHashCode() => 0;
}
