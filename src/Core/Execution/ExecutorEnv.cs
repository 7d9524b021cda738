using System.Collections.Concurrent;
using Frames.Core.IO;
using Frames.Core.Memory;
using Frames.Core.Shuffle;
using Frames.Core.Storage;

namespace Frames.Core.Execution;

/// <summary>
/// The services of one executor. Tasks reach them through their <see cref="TaskContext"/> and never hold them in
/// fields, so that a task can be sent to another process.
/// </summary>
internal sealed class ExecutorEnv : IDisposable
{
    private readonly ConcurrentDictionary<Type, object> _services = new();

    public ExecutorEnv(string executorId, FramesConf conf, MapOutputTracker mapOutputs)
    {
        ExecutorId = executorId;
        Conf = conf;
        MapOutputs = mapOutputs;
        Memory = MemoryManager.Create(conf);
        Scratch = new ScratchSpace(conf);
        Shuffles = new ShuffleStore(Scratch, mapOutputs);
        Blocks = new BlockStore(Memory, Scratch);
    }

    public string ExecutorId { get; }

    public FramesConf Conf { get; }

    public MapOutputTracker MapOutputs { get; }

    /// <summary>The other processes of the application, or null if tasks run only in this one.</summary>
    public IRemoteBlocks? Remote { get; set; }

    public MemoryManager Memory { get; }

    public ScratchSpace Scratch { get; }

    public ShuffleStore Shuffles { get; }

    public BlockStore Blocks { get; }

    /// <summary>This executor's one instance of a service that Core does not know, such as a format's cache.</summary>
    public T Service<T>()
        where T : class, new() => (T)_services.GetOrAdd(typeof(T), _ => new T());

    public void Dispose()
    {
        Blocks.Dispose();
        Shuffles.Dispose();
        Scratch.Dispose();
    }
}
