using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Expressions;

/// <summary>When a function gives null.</summary>
internal enum NullRule
{
    /// <summary>Exactly when an argument is null.</summary>
    Propagates,

    /// <summary>When an argument is null, and perhaps otherwise too.</summary>
    PropagatesAndMayAdd,

    /// <summary>The function sees nulls, and may give one.</summary>
    Custom,

    Never,
}

/// <summary>A function, operator or cast, bound to the types of its arguments and to the session's settings.</summary>
/// <param name="Name">The canonical name. Operators go by their symbol, and casts by <see cref="CastName"/>.</param>
/// <param name="Type">The type of the result.</param>
/// <param name="CreateKernel">Called once in each task, so a kernel may keep state, such as a compiled pattern.</param>
internal sealed record ScalarFunction(string Name, DataType Type, Func<Kernel> CreateKernel)
{
    public const string CastName = "cast";

    public NullRule Nulls { get; init; } = NullRule.PropagatesAndMayAdd;

    /// <summary>
    /// False if the result depends on anything but the arguments: chance, the row's place or the task.
    /// </summary>
    public bool IsDeterministic { get; init; } = true;

    /// <summary>
    /// True for the user's code where it may give another value at each call. The analyzer allows it wherever a
    /// deterministic function may stand, and it stops being one before the query is optimized.
    /// </summary>
    public bool RunsForEachRow { get; init; }

    /// <summary>
    /// Whatever else the kernel has captured that sets it apart from another of the same name and types: a field's
    /// ordinal, the ANSI mode, a time zone. It is compared by value.
    /// </summary>
    public object? Variant { get; init; }

    /// <summary>Writes a call, given its arguments' text, where that is not <c>name(a, b)</c>.</summary>
    public Func<Seq<string>, string>? Notation { get; init; }

    public bool PropagatesNulls => Nulls is NullRule.Propagates or NullRule.PropagatesAndMayAdd;

    public bool Equals(ScalarFunction? other) => ReferenceEquals(this, other)
        || (IsDeterministic && Name == other?.Name && Type == other.Type && Equals(Variant, other.Variant));

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);
}

/// <summary>
/// A call of a scalar function. Arguments that are <see cref="Lambda"/>s reach the kernel as its lambdas.
/// </summary>
internal sealed record Call(ScalarFunction Function, Seq<Expression> Arguments) : Expression
{
    public override DataType Type => Function.Type;

    public override bool Nullable =>
        Function.Nulls == NullRule.Propagates ? base.Nullable : Function.Nulls != NullRule.Never;

    public override bool IsFoldable => Function.IsDeterministic && base.IsFoldable;

    public override Seq<Expression> Children => Arguments;

    public override Expression WithChildren(Seq<Expression> children) => this with { Arguments = children };

    public override string Format(Seq<string> children) =>
        Function.Notation?.Invoke(children) ?? $"{Function.Name}({children})";
}

internal sealed record Lambda(Seq<LambdaVariable> Parameters, Expression Child) : UnaryExpression(Child)
{
    public override DataType Type => Child.Type;

    public override bool IsFoldable => false;

    public override string Format(Seq<string> children) => $"({Parameters}) -> {children[0]}";
}

/// <summary>A lambda's parameter.</summary>
/// <param name="Name">Its name in the query.</param>
/// <param name="Type">Its type.</param>
/// <param name="Slot">
/// The number of parameters before it, in its own lambda and those around it. Lambdas that are written alike are
/// thus equal, as GROUP BY needs.
/// </param>
internal sealed record LambdaVariable(string Name, DataType Type, int Slot) : LeafExpression
{
    public override DataType Type { get; } = Type;

    public override bool Nullable => true;

    public override string Format(Seq<string> children) => Name;

    public bool Equals(LambdaVariable? other) => Slot == other?.Slot && Type == other.Type;

    public override int GetHashCode() => Slot;
}
