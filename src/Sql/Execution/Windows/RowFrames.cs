using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Sql.Execution.Windows;

/// <summary>The rows from each start up to each end. An end is never before its start.</summary>
internal readonly record struct RowFrames(Selection Starts, Selection Ends)
{
    public int Count => Starts.Count;

    /// <summary>The frames between some edges. One that would end before it starts is empty.</summary>
    public static RowFrames Between(Selection starts, Selection ends)
    {
        for (var row = 0; row < starts.Count; row++)
        {
            ends.Span[row] = Math.Max(starts.Span[row], ends.Span[row]);
        }

        return new(starts, ends);
    }

    /// <summary>How far a bounded edge of a ROWS frame is from its row.</summary>
    public static long Distance(Expression edge, bool isEnd) =>
        (edge is Literal { Value: int offset } ? offset : 0L) + (isEnd ? 1 : 0);

    public RowFrames Slice(int first, int count) => new(Starts.Slice(first, count), Ends.Slice(first, count));

    /// <summary>The frames without those that repeat their neighbour, and the place of each among them.</summary>
    public (RowFrames Frames, Selection IndexOf) Distinct(Arena arena)
    {
        var runs = Runs.Of([AsVector(Starts), AsVector(Ends)], Count, arena);
        var firsts = runs.Starts.Slice(0, runs.Count);
        return (new(Starts.Take(firsts, arena), Ends.Take(firsts, arena)), runs.IndexOf);
    }

    /// <summary>The part of each frame that lies in a range of rows, counted from that range's start.</summary>
    public RowFrames Within(int start, int end, Arena arena)
    {
        var parts = new RowFrames(Selection.Allocate(Count, arena), Selection.Allocate(Count, arena));
        for (var i = 0; i < Count; i++)
        {
            parts.Starts.Span[i] = Math.Clamp(Starts.Span[i], start, end) - start;
            parts.Ends.Span[i] = Math.Clamp(Ends.Span[i], start, end) - start;
        }

        return parts;
    }

    private static unsafe ColumnVector AsVector(Selection rows) =>
        new(DataTypes.Integer, PhysicalType.Int32, rows.Count, rows.Rows, null);
}
