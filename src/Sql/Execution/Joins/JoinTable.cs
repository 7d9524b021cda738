using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Tables;

namespace Frames.Sql.Execution.Joins;

/// <summary>A join's build side, or a part of it, ready to be probed. Whoever built it owns its memory.</summary>
/// <param name="Rows">The rows, as flat vectors.</param>
/// <param name="Index">The rows by key, if the join has keys.</param>
/// <param name="Ranges">The rows by their bounds, if the join has those.</param>
internal sealed record JoinTable(Batch Rows, JoinIndex? Index, RangeIndex? Ranges)
{
    /// <summary>The most that an index takes for each row, while it is being built.</summary>
    public const int IndexBytesPerRow = 48;

    /// <summary>Indexes some rows, of which it reads only the keys and bounds.</summary>
    public static JoinTable Of(JoinSpec join, Batch rows, Arena memory) => new(
        rows,
        join.HasKeys ? new(rows.Project(join.Build.Keys).Columns(), join.NullSafe, memory) : null,
        join.Bounds.IsEmpty ? null : new(
            rows.Project(join.Build.Bounds).Columns(),
            join.BuildsLeft ? join.Bounds : join.Bounds.Map(kind => kind.Mirror()),
            memory));
}
