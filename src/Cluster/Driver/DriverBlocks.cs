using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using Frames.Cluster.Executors;
using Frames.Cluster.Transport;
using Frames.Core.Closures;
using Frames.Core.Execution;
using Frames.Core.Serialization;

namespace Frames.Cluster.Driver;

/// <summary>
/// What the driver serves to its executors: broadcast values, the application's libraries, and its files. A request
/// only picks among those. It is never made into a path.
/// </summary>
internal sealed class DriverBlocks
{
    /// <summary>
    /// The key in <see cref="AppContext"/> of a function from an assembly's name to its image, or to null. A host that
    /// compiles code in memory, as a shell does, sets it.
    /// </summary>
    public const string ImagesKey = "Frames.AssemblyImages";

    private readonly ConcurrentDictionary<int, (byte[] Bytes, Dictionary<int, ISharedVariable> Inner)> _broadcasts =
        new();
    private readonly Dictionary<string, string> _files =
        Environment.GetEnvironmentVariable(FramesFiles.FolderVariable) is { Length: > 0 } folder
            ? Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
                .ToDictionary(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
            : [];

    public string[] FileNames => [.. _files.Keys];

    /// <summary>Packs the broadcast values that a closure refers to, and gathers all its shared variables.</summary>
    public void Publish(ObjectGraph graph, Dictionary<int, ISharedVariable> variables)
    {
        foreach (var variable in graph.Nodes.Select(node => node.Value).OfType<ISharedVariable>())
        {
            if (variables.TryAdd(variable.Id, variable) && variable is IBroadcast broadcast)
            {
                foreach (var (id, inner) in _broadcasts.GetOrAdd(broadcast.Id, _ => Pack(broadcast)).Inner)
                {
                    variables.TryAdd(id, inner);
                }
            }
        }
    }

    public void Forget(int id) => _broadcasts.TryRemove(id, out _);

    public void Serve(Message block, Stream target, CancellationToken cancellationToken)
    {
        using var source = block switch
        {
            BroadcastBlockId(var id) when _broadcasts.TryGetValue(id, out var packed) => new MemoryStream(packed.Bytes),
            AssemblyBlockId(var name) => OpenAssembly(name),
            NativeLibraryBlockId(var name) when FindNativeLibrary(name) is { } path => File.OpenRead(path),
            FileBlockId(var name) when _files.TryGetValue(name, out var path) => File.OpenRead(path),
            _ => null,
        };
        (source ?? throw new FileNotFoundException($"The driver has no {block}.")).CopyTo(target);
        cancellationToken.ThrowIfCancellationRequested();
    }

    private static Stream? OpenAssembly(string name) =>
        (AppContext.GetData(ImagesKey) as Func<string, byte[]?>)?.Invoke(name) is { } image ? new MemoryStream(image)
        : name.AsSpan().ContainsAny(@"/\:") ? null
        : TypeNames.FindAssembly(new AssemblyName { Name = name }) is { IsDynamic: false, Location: [_, ..] path }
            ? File.OpenRead(path)
            : null;

    private static string? FindNativeLibrary(string name)
    {
        var suffix = OperatingSystem.IsWindows() ? ".dll" : OperatingSystem.IsMacOS() ? ".dylib" : ".so";
        string[] names = [name, name + suffix, $"lib{name}{suffix}"];
        string[] folders =
        [
            AppContext.BaseDirectory,
            Path.Combine(AppContext.BaseDirectory, "runtimes", RuntimeInformation.RuntimeIdentifier, "native")
        ];
        return folders.Where(Directory.Exists).SelectMany(folder => Directory.EnumerateFiles(folder, "*" + suffix))
            .FirstOrDefault(path => names.Contains(Path.GetFileName(path)));
    }

    private (byte[], Dictionary<int, ISharedVariable>) Pack(IBroadcast broadcast)
    {
        var graph = new ObjectGraph(broadcast.Boxed);
        Dictionary<int, ISharedVariable> inner = [];
        Publish(graph, inner);
        return (ClosureWriter.Write(graph), inner);
    }
}
