using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Expressions;

/// <summary>
/// A value computed for each row. The nodes in this folder are all that the optimizer and the evaluator know; the
/// analyzer replaces its own nodes by them, with every cast spelled out. Two resolved expressions are equal when they
/// compute the same thing from the same columns, whatever those are called.
/// </summary>
internal abstract record Expression : TreeNode<Expression>
{
    public abstract DataType Type { get; }

    /// <summary>False only if the value is never null.</summary>
    public virtual bool Nullable => Children.Any(child => child.Nullable);

    /// <summary>Whether the same input row always gives the same value.</summary>
    public bool IsDeterministic => !Contains(node => node is Call { Function.IsDeterministic: false });

    /// <summary>Whether the value can be computed with no input row.</summary>
    public virtual bool IsFoldable => Children.All(child => child.IsFoldable);

    /// <summary>
    /// The input columns that it reads, with repeats. Those that a subquery reads are not among them.
    /// </summary>
    public IEnumerable<ColumnRef> References => Nodes().OfType<ColumnRef>();

    /// <summary>The expression as SQL, given the text of each child.</summary>
    public abstract string Format(Seq<string> children);

    /// <summary>The text for plans, in which columns carry their ids.</summary>
    public sealed override string ToString()
    {
        StackGuard.Check();
        return Format(Children.Map(child => child.ToString()))
            + (this is NamedExpression named ? FormattableString.Invariant($"#{named.Id.Value}") : "");
    }
}

internal abstract record LeafExpression : Expression
{
    public sealed override Seq<Expression> Children => [];

    public override bool IsFoldable => false;

    public sealed override Expression WithChildren(Seq<Expression> children) => this;
}

internal abstract record UnaryExpression(Expression Child) : Expression
{
    public sealed override Seq<Expression> Children => [Child];

    public sealed override Expression WithChildren(Seq<Expression> children) => this with { Child = children[0] };
}

internal abstract record BinaryExpression(Expression Left, Expression Right) : Expression
{
    public sealed override Seq<Expression> Children => [Left, Right];

    public sealed override Expression WithChildren(Seq<Expression> children) =>
        this with { Left = children[0], Right = children[1] };
}
