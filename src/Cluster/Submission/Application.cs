using System.IO.Compression;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Text.Json;
using Frames.Cluster.Managers;

namespace Frames.Cluster.Submission;

/// <summary>
/// A user's program with all that it is submitted with. It runs in this process, on this process's Frames.
/// </summary>
/// <param name="MainAssembly">The path of the program.</param>
/// <param name="Class">The class whose Main method to run, or null for the assembly's entry point.</param>
/// <param name="Arguments">The program's arguments.</param>
/// <param name="Conf">The settings that each <see cref="FramesConf"/> starts with.</param>
/// <param name="Libraries">More assemblies that it may load.</param>
/// <param name="FilesFolder">The folder of its files and unpacked archives, or null.</param>
internal sealed record Application(
    string MainAssembly,
    string? Class,
    string[] Arguments,
    Dictionary<string, string> Conf,
    string[] Libraries,
    string? FilesFolder)
{
    private const string Manifest = "application.json";
    private const long MaxBundleBytes = 1L << 30;

    /// <summary>Unpacks a bundle into the working folder, and runs it.</summary>
    public static int RunBundle(string bundle)
    {
        // The status of a process that was ended by SIGTERM.
        ChildProcess.OnParentGone(() => Environment.Exit(143));
        ZipFile.ExtractToDirectory(bundle, ".", overwriteFiles: true);
        var application = JsonSerializer.Deserialize<Application>(File.ReadAllText(Manifest))!;
        string Unpacked(string name) => SafePaths.Inside(".", name);
        return (application with
        {
            MainAssembly = Unpacked(application.MainAssembly),
            Libraries = Array.ConvertAll(application.Libraries, Unpacked),
            FilesFolder =
                application.FilesFolder is { } files ? Directory.CreateDirectory(Unpacked(files)).FullName : null,
        }).Run(Console.Error);
    }

    /// <summary>The program's whole folder, its libraries, its files and this description, as a ZIP archive.</summary>
    public byte[] ToBundle()
    {
        var entries = FilesIn(Path.GetDirectoryName(MainAssembly), "app")
            .Concat(FilesIn(FilesFolder, "files"))
            .Concat(Libraries.Select(path => (Path: path, Name: $"libraries/{Path.GetFileName(path)}")))
            .ToList();
        if (entries.Sum(entry => new FileInfo(entry.Path).Length) > MaxBundleBytes)
        {
            throw new FramesException(
                "APPLICATION_TOO_LARGE",
                $"The folder of {MainAssembly}, with the files, is over 1 GB. Put the program in a folder of its own.");
        }

        var bundle = new MemoryStream();
        using (var zip = new ZipArchive(bundle, ZipArchiveMode.Create))
        {
            entries.ForEach(entry => zip.CreateEntryFromFile(entry.Path, entry.Name, CompressionLevel.Fastest));
            using var manifest = zip.CreateEntry(Manifest).Open();
            JsonSerializer.Serialize(manifest, this with
            {
                MainAssembly = $"app/{Path.GetFileName(MainAssembly)}",
                Libraries = Array.ConvertAll(Libraries, path => $"libraries/{Path.GetFileName(path)}"),
                FilesFolder = FilesFolder is null ? null : "files",
            });
        }

        return bundle.ToArray();
    }

    /// <summary>
    /// Runs the program, and returns its exit code. If it throws, that is printed, and the code is 1.
    /// </summary>
    public int Run(TextWriter errors)
    {
        Environment.SetEnvironmentVariable(FramesConf.SubmittedVariable, FramesConf.Encode(Conf));
        Environment.SetEnvironmentVariable(FramesFiles.FolderVariable, FilesFolder);
        var main = FindMain(Load());
        try
        {
            var result = main.Invoke(
                null, BindingFlags.DoNotWrapExceptions, null, main.GetParameters() is [] ? [] : [Arguments], null);
            (result as Task)?.GetAwaiter().GetResult();
            return result switch { int code => code, Task<int> task => task.Result, _ => Environment.ExitCode };
        }
        catch (Exception error)
        {
            errors.WriteLine(error);
            return 1;
        }
    }

    private static IEnumerable<(string Path, string Name)> FilesIn(string? folder, string prefix) =>
        folder is null ? [] : Directory
            .EnumerateFiles(folder, "*", SearchOption.AllDirectories)
            .Select(path => (path, $"{prefix}/{Path.GetRelativePath(folder, path).Replace('\\', '/')}"));

    private Assembly Load()
    {
        var (tool, folder) = (AppContext.BaseDirectory, Path.GetDirectoryName(MainAssembly)!);
        try
        {
            var assembly = AssemblyLoadContext.Default.LoadFromAssemblyPath(MainAssembly);
            var dependencies = new AssemblyDependencyResolver(MainAssembly);
            AssemblyLoadContext.Default.Resolving += (context, name) =>
            {
                var file = name.Name + ".dll";
                string?[] places =
                [
                    Path.Combine(tool, file), dependencies.ResolveAssemblyToPath(name), Path.Combine(folder, file),
                    .. Libraries.Where(path => Path.GetFileName(path) == file),
                ];
                return Array.Find(places, File.Exists) is { } found ? context.LoadFromAssemblyPath(found) : null;
            };
            AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) =>
                dependencies.ResolveUnmanagedDllToPath(name) is { } path ? NativeLibrary.Load(path) : 0;
            AppContext.SetData("APP_CONTEXT_BASE_DIRECTORY", folder + Path.DirectorySeparatorChar);
            Assembly.SetEntryAssembly(assembly);
            return assembly;
        }
        catch (Exception cause) when (cause is BadImageFormatException or IOException)
        {
            throw new FramesException(
                "INVALID_APPLICATION",
                $"{MainAssembly} is not a .NET assembly that can be loaded. {cause.Message}",
                cause);
        }
    }

    private MethodInfo FindMain(Assembly assembly) => (Class is null
        ? assembly.EntryPoint
        : assembly.GetType(Class)
            ?.GetMethod("Main", BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
        ?? throw new FramesException(
            "INVALID_APPLICATION",
            Class is null
                ? $"{MainAssembly} has no entry point. Name a class that has a static Main method with --class."
                : $"{MainAssembly} has no class {Class} with a static Main method. Give the name with its namespace.");
}
