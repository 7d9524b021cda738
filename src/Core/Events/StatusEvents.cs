namespace Frames.Core.Events;

internal sealed record ExecutorJoined(string ExecutorId, string Host, int Cores) : FramesEvent;

internal sealed record ExecutorLeft(string ExecutorId, string Reason) : FramesEvent;

/// <summary>A cached RDD or a broadcast variable was freed.</summary>
internal sealed record StorageFreed(int Id) : FramesEvent;

/// <summary>What a stage that has just started computes: its RDDs, and the last RDDs of the stages before.</summary>
internal sealed record StageDescribed(int StageId, IReadOnlyList<GraphNode> Rdds) : FramesEvent;

/// <summary>
/// A query's plan, as far as it is known. It is posted again as the plan grows and when the query ends.
/// </summary>
internal sealed record QueryUpdated(int QueryId, IReadOnlyList<GraphNode> Plan, bool HasEnded) : FramesEvent;

internal sealed record QueryJobSubmitted(int QueryId, int JobId) : FramesEvent;

/// <summary>An RDD or an operator. The first node of a graph is its result.</summary>
internal sealed record GraphNode(int Id, string Name, string Details, string Metrics, IReadOnlyList<int> Inputs);
