using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Plans;

/// <summary>
/// A logical plan: what to compute, not how. The nodes in this folder are all that the optimizer and the planner
/// know; the analyzer replaces its own nodes by them. The two sides of a join never share a column id.
/// </summary>
internal abstract record Plan : TreeNode<Plan>
{
    private Seq<ColumnRef>? _output;
    private HashSet<ColumnRef>? _outputSet;

    protected Plan()
    {
    }

    /// <summary>A changed copy must not inherit what was cached.</summary>
    protected Plan(Plan original)
        : base(original)
    {
    }

    public Seq<ColumnRef> Output => _output ??= Guarded(ComputeOutput);

    public IReadOnlySet<ColumnRef> OutputSet => _outputSet ??= [.. Output];

    public StructType Schema =>
        new(Output.Select(column => new StructField(column.Name, column.Type, column.Nullable)));

    /// <summary>The expressions that this node evaluates on its input.</summary>
    public virtual Seq<Expression> Expressions => [];

    /// <summary>What a printed plan shows after the node's name.</summary>
    protected virtual string Details => Expressions.ToString();

    /// <summary>A copy with other expressions, given in the order of <see cref="Expressions"/>.</summary>
    public virtual Plan WithExpressions(Seq<Expression> expressions) => this;

    public Plan MapExpressions(Func<Expression, Expression> map) =>
        TreeLists.TryMap(Expressions, map, out var mapped) ? WithExpressions(mapped) : this;

    /// <summary>
    /// Applies a rule to every part of every expression in the plan, bottom up. Subqueries are not entered.
    /// </summary>
    public Plan TransformExpressions(Func<Expression, Expression> rule) =>
        TransformUp(node => node.MapExpressions(expression => expression.TransformUp(rule)));

    /// <summary>Whether the plan's output has every column that an expression reads.</summary>
    public bool Provides(Expression expression) =>
        !expression.Contains(node => node is ColumnRef column && !OutputSet.Contains(column));

    public virtual bool Equals(Plan? other) => base.Equals(other);

    public override int GetHashCode() => base.GetHashCode();

    public sealed override string ToString() => TreeText.Draw(
        this,
        node => $"{node.GetType().Name} {node.Details}".TrimEnd(),
        node => [.. node.Children,
            .. node.Expressions.SelectMany(e => e.Nodes()).OfType<Subquery>().Select(s => s.Plan)]);

    protected abstract Seq<ColumnRef> ComputeOutput();

    private static T Guarded<T>(Func<T> compute)
    {
        StackGuard.Check();
        return compute();
    }
}

internal abstract record LeafPlan : Plan
{
    public sealed override Seq<Plan> Children => [];

    public sealed override Plan WithChildren(Seq<Plan> children) => this;
}

/// <summary>A node with one input. Unless it says otherwise, it has its input's columns.</summary>
internal abstract record UnaryPlan(Plan Child) : Plan
{
    public sealed override Seq<Plan> Children => [Child];

    public sealed override Plan WithChildren(Seq<Plan> children) => this with { Child = children[0] };

    protected override Seq<ColumnRef> ComputeOutput() => Child.Output;
}

internal abstract record BinaryPlan(Plan Left, Plan Right) : Plan
{
    public sealed override Seq<Plan> Children => [Left, Right];

    public sealed override Plan WithChildren(Seq<Plan> children) =>
        this with { Left = children[0], Right = children[1] };
}
