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
    public JoinTable Table(OperatorTask task) => InThisProcess(task).Table(task);

    public KeyFilter Filter(int key, OperatorTask task) => InThisProcess(task).Filter(key, task);

    private BroadcastTable InThisProcess(OperatorTask task) =>
        Rows.Attached(task.Context, () => new BroadcastTable(this, task.Context.Memory));
}
