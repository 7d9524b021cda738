using Frames.Columnar.Memory;
using Frames.Columnar.Tables;

namespace Frames.Sql.Execution.Joins;

/// <summary>A join's build side, or a part of it, ready to be probed. Whoever built it owns its memory.</summary>
/// <param name="Rows">The rows, as flat vectors.</param>
/// <param name="Index">The rows by key, or null if the join has no keys.</param>
internal sealed record JoinTable(Batch Rows, JoinIndex? Index)
{
    /// <summary>The most that an index takes for each row, while it is being built.</summary>
    public const int IndexBytesPerRow = 48;

    public static JoinIndex? IndexOf(JoinSpec join, Batch rows, Arena memory) =>
        join.HasKeys ? new(rows.Project(join.Build.Keys).Columns(), join.NullSafe, memory) : null;
}
