namespace Frames.Catalyst.Plans;

/// <summary>UNION ALL of any number of inputs, which have its types by position. Its columns are new.</summary>
internal sealed record Union(Seq<Plan> Inputs, Seq<ColumnRef> Columns) : Plan
{
    public override Seq<Plan> Children => Inputs;

    protected override string Details => $"[{Columns}]";

    /// <summary>A union with the names of its first input.</summary>
    public static Union Of(Seq<Plan> inputs) => new(inputs, [.. inputs[0].Output.Select((column, i) =>
        new ColumnRef(column.Name, column.Type, inputs.Any(input => input.Output[i].Nullable)))]);

    public override Plan WithChildren(Seq<Plan> children) => this with { Inputs = children };

    protected override Seq<ColumnRef> ComputeOutput() => Columns;
}

/// <summary>
/// A recursive CTE: the rows of the anchor, then those of the step on the rows before, until it gives none. Both have
/// its types by position, and its columns are new.
/// </summary>
/// <param name="Left">The anchor.</param>
/// <param name="Right">The step, which reads the rows before through <see cref="RecursionInput"/>.</param>
/// <param name="Columns">The output.</param>
/// <param name="Recursion">Ties the step's inputs to this node.</param>
/// <param name="LevelLimit">The most steps before it is an error, or -1.</param>
/// <param name="RowLimit">The most rows before it is an error, or -1.</param>
internal sealed record RecursiveUnion(
    Plan Left, Plan Right, Seq<ColumnRef> Columns, ColumnId Recursion, int LevelLimit, long RowLimit)
    : BinaryPlan(Left, Right)
{
    protected override string Details => $"[{Columns}]";

    protected override Seq<ColumnRef> ComputeOutput() => Columns;
}

/// <summary>The rows that the last round of a <see cref="RecursiveUnion"/> gave.</summary>
internal sealed record RecursionInput(Seq<ColumnRef> Columns, ColumnId Recursion) : Relation(Columns);
