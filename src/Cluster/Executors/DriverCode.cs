using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using Frames.Cluster.Transport;
using Frames.Core.IO;

namespace Frames.Cluster.Executors;

/// <summary>
/// Brings the application to an executor: its files at the start, and each library when it is first needed.
/// </summary>
internal sealed class DriverCode(RemoteBlocks remote, ScratchSpace scratch)
{
    private readonly Lazy<string> _libraries = new(() => scratch.CreateFolder("libraries"));
    private readonly ConcurrentDictionary<string, Lazy<string?>> _fetched = new();

    public void Install(string[] files)
    {
        AssemblyLoadContext.Default.Resolving += Resolve;
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) =>
            Library(new NativeLibraryBlockId(name), $"native-{Uri.EscapeDataString(name)}") is { } path
                ? NativeLibrary.Load(path)
                : 0;
        if (files.Length > 0)
        {
            // As in Spark, a task also finds the files in its working folder.
            var folder = Environment.CurrentDirectory = scratch.CreateFolder("files");
            Environment.SetEnvironmentVariable(FramesFiles.FolderVariable, folder);
            Array.ForEach(files, name => Download(new FileBlockId(name), SafePaths.Inside(folder, name)));
        }
    }

    private Assembly? Resolve(AssemblyLoadContext context, AssemblyName wanted)
    {
        // The lack of a translation is no reason to ask, and the transport's own errors would ask for theirs.
        if (wanted.Name is not { } name || name.EndsWith(".resources", StringComparison.Ordinal))
        {
            return null;
        }

        var fileName = $"{Uri.EscapeDataString(name)}.dll";
        var installed = Path.Combine(AppContext.BaseDirectory, fileName);
        return (File.Exists(installed) ? installed : Library(new AssemblyBlockId(name), fileName)) is { } path
            ? context.LoadFromAssemblyPath(path)
            : null;
    }

    private string? Library(Message block, string fileName) =>
        _fetched.GetOrAdd(fileName, _ => new(() => Download(block, Path.Combine(_libraries.Value, fileName)))).Value;

    private string? Download(Message block, string path)
    {
        using var source = remote.OpenDriver(block);
        if (source is null)
        {
            return null;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using (var target = File.Create(path))
        {
            source.CopyTo(target);
        }

        if (!OperatingSystem.IsWindows())
        {
            // A file may be a script for Pipe.
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.UserExecute);
        }

        return path;
    }
}
