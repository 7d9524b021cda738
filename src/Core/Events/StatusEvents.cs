namespace Frames.Core.Events;

internal sealed record ExecutorJoined(string ExecutorId, string Host, int Cores) : FramesEvent;

internal sealed record ExecutorLeft(string ExecutorId, string Reason) : FramesEvent;

/// <summary>The rows of a query were cached.</summary>
internal sealed record TableCached(int Id, string Name, int Partitions, long Bytes) : FramesEvent;

/// <summary>A cached RDD or table, or a broadcast variable, was freed.</summary>
internal sealed record StorageFreed(int Id) : FramesEvent;

/// <summary>What a stage that has just started computes: its RDDs, and the last RDDs of the stages before.</summary>
internal sealed record StageDescribed(int StageId, IReadOnlyList<GraphNode> Rdds) : FramesEvent;

/// <summary>
/// A query's plan, as far as it is known. It is posted again as the plan grows and when the query ends.
/// </summary>
internal sealed record QueryUpdated(int QueryId, string? Description, IReadOnlyList<GraphNode> Plan, bool HasEnded)
    : FramesEvent
{
    /// <summary>Whether it may hold a key, which its errors could quote. No stored event says so.</summary>
    internal bool IsPrivate { get; init; }
}

internal sealed record QueryJobSubmitted(int QueryId, int JobId) : FramesEvent;

/// <summary>An RDD or an operator. The first node of a graph is its result.</summary>
internal sealed record GraphNode(int Id, string Name, string Details, IReadOnlyList<int> Inputs)
{
    /// <summary>An RDD's partitions.</summary>
    public int Partitions { get; init; }

    /// <summary>Whether this is the RDD of an earlier stage, which is read through a shuffle.</summary>
    public bool IsShuffled { get; init; }

    /// <summary>What an operator has measured, or null if it has not run.</summary>
    public OperatorTotals? Totals { get; init; }
}

/// <summary>What an operator's tasks measured, and what it chose to do once it knew its input's size.</summary>
internal sealed record OperatorTotals(long Rows, double Milliseconds, long SpilledBytes, string? Choice);
