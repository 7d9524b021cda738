using Frames.Columnar.Tables;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// The build side of a broadcast join, as tasks refer to it. Each process makes one <see cref="BroadcastTable"/> of it,
/// which lives as long as the rows do.
/// </summary>
/// <param name="Join">The join.</param>
/// <param name="Rows">The output of the build side's stage.</param>
/// <param name="Builders">How many tasks may share the work of building.</param>
internal sealed record BroadcastSide(JoinSpec Join, Exchange Rows, int Builders)
{
    public KeyFilter Filter(int key, OperatorTask task) => InThisProcess(task).Filter(key, task);

    public BroadcastTable InThisProcess(OperatorTask task) =>
        Rows.Attached(task.Context, edition => new BroadcastTable(this, edition, task.Context));
}
