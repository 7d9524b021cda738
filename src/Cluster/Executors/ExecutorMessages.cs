using Frames.Cluster.Transport;
using Frames.Core.Execution;
using Frames.Core.Shuffle;

namespace Frames.Cluster.Executors;

// From an executor to its driver.

/// <summary>An executor's first words. The build of Frames must be the driver's, since tasks are its objects.</summary>
internal sealed record ExecutorHello(string ExecutorId, int Cores, Address Blocks, Guid Build) : Message
{
    public static Guid ThisBuild => typeof(FramesContext).Module.ModuleVersionId;
}

internal sealed record ExecutorReady : Message;

/// <summary>The first words of a worker's shuffle service, which wants to hear what is freed.</summary>
internal sealed record ServiceHello : Message;

internal sealed record TaskDone(long TaskId, byte[] Outcome) : Message;

/// <summary>The answer to <see cref="AskForLog"/>.</summary>
internal sealed record LogTail(string Text) : Message;

// From the driver to an executor.

/// <summary>The answer to a hello: the application's settings, and the names of its files.</summary>
internal sealed record Welcome(Dictionary<string, string> Conf, string[] Files) : Message;

/// <summary>What the tasks of a stage's attempt share, and where their input lies.</summary>
/// <param name="Key">The number by which tasks name it.</param>
/// <param name="StageId">The stage.</param>
/// <param name="Work">The closure.</param>
/// <param name="Cultures">The cultures in which that runs, as a closure too.</param>
/// <param name="Shuffles">The map outputs of each shuffle that the stage reads or writes.</param>
/// <param name="Cached">The executors that hold each cached partition which it may read.</param>
/// <param name="Peers">Where each executor serves its blocks.</param>
internal sealed record AddStage(
    long Key,
    int StageId,
    byte[] Work,
    byte[] Cultures,
    Dictionary<int, MapStatus?[]> Shuffles,
    Dictionary<CachedBlockId, string[]> Cached,
    Dictionary<string, Address> Peers) : Message;

internal sealed record DropStage(long Key) : Message;

internal sealed record RunTask(long TaskId, long StageKey, int Partition, int Attempt) : Message;

internal sealed record KillTask(long TaskId) : Message;

/// <summary>Frees the shuffle, cached RDD or broadcast variable that has this id.</summary>
internal sealed record Free(int Id) : Message;

internal sealed record PeerLost(string ExecutorId) : Message;

internal sealed record AskForLog : Message;

// The blocks that executors serve.

internal sealed record ShuffleBlockId(int ShuffleId, MapPart[] Parts, bool Compress) : Message;

internal sealed record CachedBlockId(int RddId, int Partition) : Message;

// The blocks that the driver serves.

internal sealed record BroadcastBlockId(int Id) : Message;

internal sealed record AssemblyBlockId(string Name) : Message;

internal sealed record NativeLibraryBlockId(string Name) : Message;

internal sealed record FileBlockId(string Name) : Message;
