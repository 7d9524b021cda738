using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Runtime.Loader;
using Frames.Cluster.Driver;
using Frames.Core;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Frames.Cli.Shells;

/// <summary>
/// Compiles and runs pieces of C#, each of which sees those before. It drives the compiler itself, since Roslyn's
/// scripting library would not hand out the assemblies that executors need.
/// </summary>
internal sealed class CSharpScript
{
    private static readonly CSharpParseOptions Syntax = new(LanguageVersion.Latest, kind: SourceCodeKind.Script);

    private static readonly string[] Imports =
    [
        "System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Text", "System.Threading",
        "System.Threading.Tasks", "Frames.Core", "Frames.Columnar.Types", "Frames.Sql", "Frames.Sql.Functions",
    ];

    private static readonly string[] Referenced =
        ["System.", "Frames.", "Apache.Arrow.", "netstandard.", "Microsoft.CSharp."];

    private readonly ConcurrentDictionary<string, byte[]> _images = new();
    private readonly string _id = Guid.NewGuid().ToString("N");
    private readonly CSharpCompilationOptions _options = new(
        OutputKind.DynamicallyLinkedLibrary,
        usings: Imports,
        optimizationLevel: OptimizationLevel.Release,
        sourceReferenceResolver: new SourceFileResolver([], Environment.CurrentDirectory),
        metadataReferenceResolver: new AssemblyFiles());

    private CSharpCompilation? _previous;
    private int _pieces;

    // The compiler's code keeps each piece's variables in an object here. The first place is a host object's.
    private object?[] _states = new object?[2];

    public CSharpScript() =>
        AppContext.SetData(DriverBlocks.ImagesKey, (Func<string, byte[]?>)_images.GetValueOrDefault);

    public static SyntaxTree Parse(string text) => SyntaxFactory.ParseSyntaxTree(text, Syntax);

    /// <summary>Declares variables, and gives them values of the host's.</summary>
    public void Define(params (string Name, object Value)[] variables)
    {
        Run(string.Concat(variables.Select(variable => $"{variable.Value.GetType().FullName} {variable.Name};")));
        var state = Array.FindLast(_states, found => found is not null)!;
        Array.ForEach(variables, variable => state.GetType().GetField(variable.Name)!.SetValue(state, variable.Value));
    }

    public CSharpCompilation Compile(string text) => CSharpCompilation.CreateScriptCompilation(
        $"Shell{_id}_{_pieces}",
        Parse(text),
        _previous?.References.Distinct() ?? Libraries(),
        _options.WithScriptClassName($"Submission#{_pieces}"),
        _previous,
        returnType: typeof(object));

    /// <summary>Runs a piece, and gives the value of its last expression, or null.</summary>
    public object? Run(string text)
    {
        var compilation = Compile(text);
        using var image = new MemoryStream();
        var emitted = compilation.Emit(image);
        if (emitted.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error).ToList() is [_, ..] errors)
        {
            throw new FramesException("COMPILATION_FAILED", string.Join('\n', errors));
        }

        (_previous, _pieces) = (compilation, _pieces + 1);
        if (!emitted.Success)
        {
            // A piece of nothing but directives has no code.
            return null;
        }

        var className = compilation.Options.ScriptClassName!;
        (_images[compilation.AssemblyName!], image.Position) = (image.ToArray(), 0);
        Array.Resize(ref _states, _pieces + 2);
        var start = AssemblyLoadContext.Default.LoadFromStream(image).GetType(className)!.GetMethod("<Factory>")!;
        return start.CreateDelegate<Func<object?[], Task<object?>>>()(_states).GetAwaiter().GetResult();
    }

    private static ImmutableArray<MetadataReference> Libraries() =>
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path =>
                Referenced.Any(prefix => Path.GetFileName(path).StartsWith(prefix, StringComparison.Ordinal)))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Answers <c>#r</c> with a path, and loads the assembly so that the code finds it when it runs.</summary>
    private sealed class AssemblyFiles : MetadataReferenceResolver
    {
        public override ImmutableArray<PortableExecutableReference> ResolveReference(
            string reference, string? baseFilePath, MetadataReferenceProperties properties)
        {
            var path = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(baseFilePath) ?? "", reference));
            try
            {
                System.Reflection.Assembly.LoadFrom(path);
                return [MetadataReference.CreateFromFile(path, properties)];
            }
            catch (Exception cause) when (cause is IOException or BadImageFormatException)
            {
                // The compiler then reports that the file was not found, with the place of the directive.
                return [];
            }
        }

        public override bool Equals(object? other) => other is AssemblyFiles;

        public override int GetHashCode() => 0;
    }
}
